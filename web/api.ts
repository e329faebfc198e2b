import { type Client, createClient } from 'graphql-ws';

export interface City {
  readonly id: string;
  readonly name: string | null;
  readonly latitude: number | null;
  readonly longitude: number | null;
}

export interface Line {
  readonly coordinates: readonly (readonly [longitude: number, latitude: number])[];
}

export interface Road {
  readonly fromId: string;
  readonly toId: string;
  readonly geometry?: Line | null;
}

export interface Route {
  readonly cost: number;
  readonly cities: readonly City[];
  readonly roadIds: readonly string[];
  readonly geometry: Line | null;
}

interface Body<Data> {
  readonly data?: Data | null;
  readonly errors?: readonly {
    readonly message: string;
    readonly extensions?: { code?: string; line?: number; column?: number };
  }[];
  readonly extensions?: { readonly warnings?: readonly { readonly message: string }[] };
}

export interface Answer<Data> {
  readonly data: Data;
  readonly warnings: readonly string[];
}

export const CITY_FIELDS = 'id name latitude longitude';
export const nameOf = ({ name, id }: City): string => name ?? id;

export class ApiError extends Error {
  constructor(
    message: string,
    readonly details: { readonly code?: string; readonly line?: number; readonly column?: number } = {},
  ) {
    super(message);
  }
}

export const hasCode = (error: unknown, code: string): boolean =>
  error instanceof ApiError && error.details.code === code;

const TOKEN_KEY = 'wayline-token';

export function authorization(): Record<string, string> {
  const token = sessionStorage.getItem(TOKEN_KEY);
  return token ? { authorization: `Bearer ${token}` } : {};
}

export function socketUrl(): string {
  return new URL('graphql', location.href).href.replace(/^http/, 'ws');
}

/** The public API of the server that served the page. */
export class Api {
  private socket: Client | undefined;

  constructor(private readonly onDenied: (reason: string) => void) {}

  /** The token lasts as long as the tab, and never enters the URL. */
  useToken(token: string): void {
    sessionStorage.setItem(TOKEN_KEY, token);
    void this.socket?.dispose();
    this.socket = undefined;
  }

  async ask<Data>(query: string, variables: object = {}, signal?: AbortSignal): Promise<Answer<Data>> {
    const headers = { ...authorization(), 'content-type': 'application/json' };
    return this.toAnswer(
      await this.post<Body<Data>>('graphql', { headers, body: JSON.stringify({ query, variables }), signal }),
    );
  }

  /** Returns the import's report. */
  async upload(files: readonly File[], options: URLSearchParams): Promise<{ graph: string; text: string }> {
    const body = new FormData();
    for (const file of files) body.append('file', file);
    const report = await this.post<Body<never> & { graph: string; text: string }>(`import?${options}`, {
      headers: authorization(),
      body,
    });
    this.toAnswer(report);
    return report;
  }

  /** Calls back with a way to read each new answer, until `signal` ends it. Reading may throw the answer's error. */
  follow<Data>(
    query: string,
    variables: Record<string, unknown>,
    signal: AbortSignal,
    onAnswer: (read: () => Answer<Data>) => void,
  ): void {
    this.socket ??= createClient({
      url: socketUrl(),
      connectionParams: authorization,
      lazyCloseTimeout: 60_000,
      retryAttempts: 8,
      shouldRetry: () => true,
    });
    const lost = (): never => {
      throw new ApiError('The live connection is lost, so this answer may be out of date. Ask again to reconnect.');
    };
    const sink = {
      next: (body: Body<Data>) => onAnswer(() => this.toAnswer(body)),
      error: () => signal.aborted || onAnswer(lost),
      complete: () => undefined,
    };
    signal.addEventListener('abort', this.socket.subscribe<Data>({ query, variables }, sink));
  }

  private async post<Result>(path: string, request: RequestInit): Promise<Result> {
    try {
      return (await (await fetch(path, { ...request, method: 'POST' })).json()) as Result;
    } catch {
      throw new ApiError('The server cannot be reached. Is it running?');
    }
  }

  private toAnswer<Data>({ data, errors, extensions }: Body<Data>): Answer<Data> {
    if (!errors?.length)
      return { data: data as Data, warnings: extensions?.warnings?.map(({ message }) => message) ?? [] };
    const [{ message, extensions: details }] = errors;
    if (details?.code === 'UNAUTHENTICATED' || details?.code === 'FORBIDDEN')
      this.onDenied(message.replace(/ Send one.*/, ''));
    throw new ApiError(message, details);
  }
}

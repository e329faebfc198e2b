export type ErrorCode =
  | 'SYNTAX_ERROR'
  | 'INVALID_QUERY'
  | 'UNSUPPORTED'
  | 'BAD_USER_INPUT'
  | 'NOT_FOUND'
  | 'ALREADY_EXISTS'
  | 'CONSTRAINT_VIOLATION'
  | 'INVALID_COST'
  | 'NEGATIVE_CYCLE'
  | 'LIMIT_EXCEEDED'
  | 'TIMEOUT'
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  | 'UNAVAILABLE';

/** A place in query text. */
export interface Position {
  readonly source: string;
  readonly offset: number;
}

export interface Warning {
  readonly code: string;
  readonly message: string;
}

const EXCERPT_RADIUS = 80;

/** The one error that users see. With a position, its message ends with the line and a caret. */
export class WaylineError extends Error {
  override readonly name = 'WaylineError';
  readonly code: ErrorCode;
  readonly line: number | undefined;
  readonly column: number | undefined;

  constructor(code: ErrorCode, message: string, at?: Position, options?: ErrorOptions) {
    const place = at && locate(at);
    super(place ? `${message}\n\nLine ${place.line}, column ${place.column}:\n${place.excerpt}` : message, options);
    this.code = code;
    this.line = place?.line;
    this.column = place?.column;
  }
}

function locate({ source, offset }: Position): { line: number; column: number; excerpt: string } {
  const linesBefore = source.slice(0, offset).split(/\r\n|\r|\n/);
  const before = linesBefore[linesBefore.length - 1];
  const after = source.slice(offset).split(/\r|\n/, 1)[0];
  const left = before.length > EXCERPT_RADIUS ? `…${before.slice(-EXCERPT_RADIUS)}` : before;
  const right = after.length > EXCERPT_RADIUS ? `${after.slice(0, EXCERPT_RADIUS)}…` : after;
  return {
    line: linesBefore.length,
    column: before.length + 1,
    excerpt: `${left}${right}\n${left.replace(/[^\t]/g, ' ')}^`,
  };
}

/** A user's value as it appears in a message: quoted, and short. */
export function quote(value: unknown): string {
  const text = typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? String(value));
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

/** The JavaScript engine's own limits, on the stack and on the length of strings and arrays, as a coded error. */
export function withCode(error: unknown): unknown {
  if (!(error instanceof RangeError)) return error;
  const problem = `The query is too deeply nested, or builds too large a value (${error.message})`;
  return new WaylineError('LIMIT_EXCEEDED', `${problem}. Split it, or use IN and lists instead of long chains.`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function unsupported(what: string, at: Position, advice = ''): WaylineError {
  return new WaylineError('UNSUPPORTED', `Wayline does not support ${what}.${advice && ` ${advice}`}`, at);
}

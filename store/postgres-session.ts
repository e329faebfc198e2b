import type { Socket } from 'node:net';
import pg from 'pg';
import { explained } from './postgres-errors.js';

/** A server process. Numbers are used again, and by other servers, so its start belongs to its name. */
export interface Backend {
  readonly pid: number;
  readonly started: string | null;
}

export const BACKEND_COLUMNS = 'pid, extract(epoch from backend_start)::text as started';

/** A statement on its way gives no sign of life, so it is given the time that a slow link would take. */
const SLOW_BYTES_PER_MS = 500;
const GOODBYE_MS = 500;

const ignore = (): undefined => undefined;

/** One connection, and how long it has owed an answer. Statements go out at once, and are answered in order. */
export class Session {
  readonly client: pg.Client;
  /** Null behind a pooler, which has another process for each transaction. */
  backend: Backend | null = null;
  isOpening = true;
  isEnded = false;
  /** Time for which an answer has been due, and no byte has come. */
  silentMs = 0;
  /** Rises with each sign of life. */
  signs = 0;
  private readonly unansweredSizes: number[] = [];
  private bytesRead = 0;
  private waitedMs = 0;
  private reason: Error | undefined;

  constructor(config: pg.ClientConfig) {
    this.client = new pg.Client({ ...config, pipeline: true });
    // A broken connection fails the statements that use it. Unhandled, its error event would end the process.
    this.client.on('error', () => this.drop()).on('end', () => this.drop());
  }

  private get socket(): Socket {
    return this.client.connection.stream as Socket;
  }

  async open(): Promise<void> {
    try {
      await this.client.connect();
      const own = `select ${BACKEND_COLUMNS} from pg_stat_get_activity(pg_backend_pid())`;
      // An operator may have hidden the server's activity.
      const backend = await this.query<Backend>(own).then(({ rows }) => rows[0], ignore);
      if (this.isEnded) throw new Error('the server closed the connection');
      if (backend && 'processID' in this.client && this.client.processID === backend.pid) this.backend = backend;
      this.isOpening = false;
    } catch (error) {
      this.drop();
      throw this.reason ?? explained(error);
    }
  }

  async query<Row extends pg.QueryResultRow>(
    text: string,
    values: readonly unknown[] = [],
  ): Promise<pg.QueryResult<Row>> {
    let size = 0;
    for (const value of values) if (typeof value === 'string' || Buffer.isBuffer(value)) size += value.length;
    this.unansweredSizes.push(size);
    try {
      return await this.client.query<Row>(text, values as unknown[]);
    } catch (error) {
      throw this.reason ?? error;
    } finally {
      this.unansweredSizes.shift();
      this.noteSign();
    }
  }

  /** Time is told to the session, not read from a clock: what passes while the event loop is blocked does not count. */
  age(milliseconds: number): void {
    const { bytesRead } = this.socket;
    if (bytesRead !== this.bytesRead) this.noteSign();
    else if (this.isOpening || this.unansweredSizes.length > 0) this.waitedMs += milliseconds;
    this.silentMs = Math.max(0, this.waitedMs - Math.floor((this.unansweredSizes[0] ?? 0) / SLOW_BYTES_PER_MS));
    this.bytesRead = bytesRead;
  }

  /** Ends it without a word to the server. What it owes fails with `reason`. */
  drop(reason?: Error): void {
    this.reason ??= reason;
    this.isEnded = true;
    this.socket.destroy();
  }

  async end(): Promise<void> {
    if (this.isEnded || this.isOpening) return this.drop();
    this.isEnded = true;
    const timer = setTimeout(() => this.drop(), GOODBYE_MS);
    await this.client.end().catch(ignore);
    clearTimeout(timer);
  }

  private noteSign(): void {
    this.signs++;
    this.waitedMs = 0;
    this.silentMs = 0;
  }
}

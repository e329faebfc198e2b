import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { BACKEND_COLUMNS, type Backend, Session } from './postgres-session.js';

interface Patience {
  /** For an answer, before the server is asked what has become of the statement. */
  readonly answerMs: number;
  /** For a new connection, and for that question. */
  readonly openMs: number;
}

/** With the second between two polls, silence is noticed within 10 s even if new connections hang too. */
const PATIENT: Patience = { answerMs: 2000, openMs: 5000 };
const HURRIED: Patience = { answerMs: 500, openMs: 2000 };
const TICK_MS = 250;
/** An answer may have left the server just before it was asked. */
const IN_FLIGHT_MS = 500;
/** After a connection has hung, the work that queued up behind it fails at once, instead of hanging in turn. */
const FAIL_FAST_MS = 1000;
const CANNOT_CONNECT_NOW = '57P03';

const WORKING = `select ${BACKEND_COLUMNS} from pg_stat_activity
  where datname = current_database() and usename = session_user and pid <> pg_backend_pid()
  and wait_event_type is distinct from 'Client'`;
const TERMINATE = `select pg_terminate_backend(pid) from pg_stat_activity
  where pid = $1 and extract(epoch from backend_start)::text = $2`;

const ignore = (): undefined => undefined;

/**
 * Opens sessions, and drops those that have gone silent. No time limit can tell silence from a wait for a lock or a
 * long statement, so the server is asked over a new connection whether it is still at work for the session.
 */
export class Watchdog {
  private readonly sessions = new Set<Session>();
  private readonly timer = setInterval(() => this.tick(), TICK_MS).unref();
  /** How long each session had been silent when the server last vouched for it. */
  private readonly excused = new WeakMap<Session, number>();
  /** The processes of dropped sessions, which may live on and hold the write lock. */
  private readonly orphans = new Set<Backend>();
  private patience = PATIENT;
  private inquiry: { session?: Session } | undefined;
  private hang: { readonly error: Error; readonly until: number } | undefined;
  private isClosed = false;

  constructor(
    private readonly config: pg.ClientConfig,
    /** Sessions that nobody is using have most likely met the same fate. */
    private readonly onSilence: () => void,
  ) {}

  async open(onCreated?: (session: Session) => void): Promise<Session> {
    if (this.isClosed) throw new Error('the connection has been closed');
    if (this.hang !== undefined && performance.now() < this.hang.until) throw this.hang.error;
    const session = new Session(this.config);
    this.sessions.add(session);
    onCreated?.(session);
    await session.open();
    await this.endOrphans(session);
    return session;
  }

  /** For a session that broke in the middle of a transaction. */
  disown({ backend }: Session): void {
    if (backend !== null) this.orphans.add(backend);
  }

  hurry(): void {
    this.patience = HURRIED;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.timer);
    await Promise.all([...this.sessions].map((session) => session.end()));
  }

  private tick(): void {
    const suspects: Session[] = [];
    for (const session of this.sessions) {
      if (session.isEnded) {
        this.sessions.delete(session);
        continue;
      }
      session.age(TICK_MS);
      if (session.silentMs === 0) this.excused.delete(session);
      if (session.isOpening || session === this.inquiry?.session) {
        if (session.silentMs >= this.patience.openMs) this.giveUpOn(session);
      } else if (session.silentMs - (this.excused.get(session) ?? 0) >= this.patience.answerMs) {
        suspects.push(session);
      }
    }
    if (suspects.length > 0 && this.inquiry === undefined) void this.inquire(suspects);
  }

  private giveUpOn(session: Session): void {
    const error = new Error('the server does not answer a new connection');
    this.hang = { error, until: performance.now() + FAIL_FAST_MS };
    session.drop(error);
  }

  private async inquire(suspects: readonly Session[]): Promise<void> {
    const inquiry: { session?: Session } = {};
    this.inquiry = inquiry;
    const signs = suspects.map((session) => session.signs);
    const stillSilent = (): Session[] => suspects.filter((session, index) => session.signs === signs[index]);
    try {
      const witness = await this.open((session) => {
        inquiry.session = session;
      });
      const { rows: working } = await witness.query<Backend>(WORKING);
      for (let waited = 0; waited < IN_FLIGHT_MS; waited += TICK_MS) await sleep(TICK_MS, undefined, { ref: false });
      this.condemn(stillSilent().filter((session) => !isAmong(working, session)));
      await this.endOrphans(witness);
    } catch (error) {
      // A server that refuses one more connection is alive, and says nothing about the others.
      const refusal = error instanceof Error && error.cause instanceof pg.DatabaseError ? error.cause : error;
      if (!(refusal instanceof pg.DatabaseError) || refusal.code === CANNOT_CONNECT_NOW) this.condemn(stillSilent());
    }
    for (const session of stillSilent()) this.excused.set(session, session.silentMs);
    void inquiry.session?.end();
    this.inquiry = undefined;
  }

  private condemn(sessions: readonly Session[]): void {
    for (const session of sessions) {
      this.disown(session);
      session.drop(new Error('the connection went silent, and was dropped'));
    }
    if (sessions.length > 0) this.onSilence();
  }

  private async endOrphans(session: Session): Promise<void> {
    for (const orphan of [...this.orphans]) {
      await session.query(TERMINATE, [orphan.pid, orphan.started]).catch(ignore);
      if (!session.isEnded) this.orphans.delete(orphan);
    }
  }
}

/** Behind a pooler, any process at work may be the session's. */
function isAmong(working: readonly Backend[], { backend }: Session): boolean {
  return working.some(({ pid, started }) => backend === null || (pid === backend.pid && started === backend.started));
}

import type pg from 'pg';
import type { Session } from './postgres-session.js';
import { Watchdog } from './postgres-watchdog.js';

const IDLE_MS = 10_000;

interface Idle {
  readonly session: Session;
  readonly timer: NodeJS.Timeout;
}

/** Lends sessions. It needs no limit: the catalog, the snapshots and the node orders each use one at a time. */
export class Pool {
  readonly watchdog: Watchdog;
  /** Run on each new session that has a server process of its own. */
  setUp: ((session: Session) => Promise<unknown>) | undefined;
  private idle: Idle[] = [];

  constructor(config: pg.ClientConfig) {
    this.watchdog = new Watchdog(config, () => this.empty());
  }

  async acquire(): Promise<Session> {
    for (let idle = this.idle.pop(); idle !== undefined; idle = this.idle.pop()) {
      clearTimeout(idle.timer);
      if (!idle.session.isEnded) return idle.session;
    }
    const session = await this.watchdog.open();
    try {
      if (session.backend !== null) await this.setUp?.(session);
      return session;
    } catch (error) {
      session.drop();
      throw error;
    }
  }

  release(session: Session): void {
    if (session.isEnded) return;
    const retire = (): void => {
      this.idle = this.idle.filter((idle) => idle.session !== session);
      void session.end();
    };
    this.idle.push({ session, timer: setTimeout(retire, IDLE_MS).unref() });
  }

  close(): Promise<void> {
    for (const { timer } of this.idle.splice(0)) clearTimeout(timer);
    return this.watchdog.close();
  }

  private empty(): void {
    for (const { session, timer } of this.idle.splice(0)) {
      clearTimeout(timer);
      session.drop();
    }
  }
}

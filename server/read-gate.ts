import type { Database } from '../store/database.js';

/** A longer exchange is a large write or a slow database, and holding reads back would not hasten it. */
const BRIEF_MS = 100;

/**
 * Each answer of the database waits for a turn of the event loop, in which every request that has arrived would run.
 * So during a brief exchange with it, reads start one in each turn.
 */
export class ReadGate {
  private readonly waiting: (() => void)[] = [];

  constructor(private readonly database: Pick<Database, 'exchangeStartedAt'>) {}

  /** Reads keep their order. */
  pass(): Promise<void> | undefined {
    if (this.waiting.length === 0 && !this.isNarrow) return undefined;
    return new Promise((resolve) => {
      if (this.waiting.push(resolve) === 1) setImmediate(() => this.admit());
    });
  }

  private get isNarrow(): boolean {
    return performance.now() - (this.database.exchangeStartedAt ?? -Infinity) < BRIEF_MS;
  }

  private admit(): void {
    for (const resolve of this.waiting.splice(0, this.isNarrow ? 1 : Infinity)) resolve();
    if (this.waiting.length > 0) setImmediate(() => this.admit());
  }
}

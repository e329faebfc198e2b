import type { Session } from './postgres-session.js';
import type { Watchdog } from './postgres-watchdog.js';

export const CHANNEL = 'wayline_changes';
const CHECK_MS = 1000;

/** Keeps one session listening. `onNotice` also gets an empty notice whenever some may have been missed. */
export class Listener {
  private readonly timer = setInterval(() => void this.check(), CHECK_MS).unref();
  private session: Session | undefined;
  private isChecking = false;

  constructor(
    private readonly watchdog: Watchdog,
    private readonly onNotice: (payload: string) => void,
  ) {
    void this.check();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  /** A session that only listens owes no answer, so its silence would go unnoticed. */
  private async check(): Promise<void> {
    if (this.isChecking) return;
    this.isChecking = true;
    try {
      if (this.session === undefined || this.session.isEnded) await this.listen();
      else await this.session.query('select 1');
    } catch {
      // The poll meets the same fault, and reports it.
    } finally {
      this.isChecking = false;
    }
  }

  private async listen(): Promise<void> {
    this.session = await this.watchdog.open();
    this.session.client.on('notification', ({ payload }) => this.onNotice(payload ?? ''));
    await this.session.query(`listen ${CHANNEL}`);
    this.onNotice('');
  }
}

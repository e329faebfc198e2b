/** Adds up the time in which anything runs. Stretches that overlap count once. */
export class Stopwatch {
  private running = 0;
  private since = 0;
  private total = 0;

  get milliseconds(): number {
    return this.running > 0 ? this.total + performance.now() - this.since : this.total;
  }

  start(): void {
    if (this.running++ === 0) this.since = performance.now();
  }

  stop(): void {
    if (--this.running === 0) this.total += performance.now() - this.since;
  }

  reset(): void {
    this.total = 0;
    this.since = performance.now();
  }
}

/** Runs the jobs of each key one after another. */
export class Turns {
  private readonly last = new Map<string, Promise<unknown>>();

  take<Result>(key: string, job: () => Promise<Result>): Promise<Result> {
    const result = (this.last.get(key) ?? Promise.resolve()).then(job);
    const done: Promise<unknown> = result
      .catch(() => undefined)
      .then(() => this.last.get(key) === done && this.last.delete(key));
    this.last.set(key, done);
    return result;
  }

  async idle(): Promise<void> {
    while (this.last.size > 0) await Promise.all(this.last.values());
  }
}

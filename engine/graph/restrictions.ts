/** The banned runs of roads of one version. Versions share this object for as long as they have the same ones. */
export class Restrictions {
  static readonly NONE: Restrictions = new Restrictions(new Map());

  private constructor(private readonly byId: ReadonlyMap<string, readonly number[]>) {}

  get count(): number {
    return this.byId.size;
  }

  /** Each is two or more roads by slot, of which each starts where the one before ends. */
  runs(): Iterable<readonly number[]> {
    return this.byId.values();
  }

  with(id: string, roads: readonly number[]): Restrictions {
    return new Restrictions(new Map(this.byId).set(id, roads));
  }
}

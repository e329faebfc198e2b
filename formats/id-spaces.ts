/** In neo4j-admin's files, ids need to differ only within a space. One that two spaces share becomes "Space:id". */
export class IdSpaces {
  hasQualified = false;
  private readonly codes = new Map<string, number>();
  /** By city; 0 for one that has no space. */
  private spaceOf = new Int32Array(0);

  constructor(private readonly find: (id: string) => number) {}

  /** The id that the city has in the graph, or would get. */
  resolve(id: string, space: string | undefined): string {
    if (space === undefined) return id;
    const qualified = `${space}:${id}`;
    if (this.find(qualified) >= 0) return qualified;
    const owner = this.spaceOf[this.find(id)] ?? 0;
    return owner === 0 || owner === this.codes.get(space) ? id : qualified;
  }

  add(city: number, space: string | undefined, isQualified: boolean): void {
    if (space === undefined) return;
    this.hasQualified ||= isQualified;
    if (!this.codes.has(space)) this.codes.set(space, this.codes.size + 1);
    if (city >= this.spaceOf.length) {
      const longer = new Int32Array(2 * city + 1024);
      longer.set(this.spaceOf);
      this.spaceOf = longer;
    }
    this.spaceOf[city] = this.codes.get(space) as number;
  }
}

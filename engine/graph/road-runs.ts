import { withCapacity } from '../runtime/arrays.js';

export interface RoadRunsImage {
  readonly ends: Int32Array;
  readonly roads: Int32Array;
}

const NOTHING = new Int32Array(0);

/** The roads of each restriction slot, and the way back, outside the heap. All versions of a graph share them. */
export class RoadRuns {
  private count = 0;
  /** For each slot, where its entries end. */
  private ends: Int32Array = NOTHING;
  /** For each entry: its road, its slot, and the entry before it with the same road. Links are one more than the entry. */
  private roads: Int32Array = NOTHING;
  private owners: Int32Array = NOTHING;
  private earlier: Int32Array = NOTHING;
  /** For each road, a link to its last entry. */
  private latest: Int32Array = NOTHING;

  roadsOf(slot: number): number[] {
    const roads: number[] = [];
    for (let entry = this.startOf(slot); entry < this.ends[slot]; entry++) roads.push(this.roads[entry]);
    return roads;
  }

  /** Those of every version, once for each time that they name the road. */
  slotsWith(road: number): number[] {
    const slots: number[] = [];
    for (let link = this.latest[road] ?? 0; link > 0; link = this.earlier[link - 1]) slots.push(this.owners[link - 1]);
    return slots;
  }

  /** Fills the next slot. */
  push(roads: readonly number[] | Int32Array): void {
    let entry = this.startOf(this.count);
    const end = entry + roads.length;
    this.roads = withCapacity(this.roads, end);
    this.owners = withCapacity(this.owners, end);
    this.earlier = withCapacity(this.earlier, end);
    for (const road of roads) {
      this.latest = withCapacity(this.latest, road + 1);
      this.roads[entry] = road;
      this.owners[entry] = this.count;
      this.earlier[entry] = this.latest[road];
      this.latest[road] = ++entry;
    }
    this.ends = withCapacity(this.ends, this.count + 1);
    this.ends[this.count++] = end;
  }

  truncate(count: number): void {
    const [kept, all] = [this.startOf(count), this.startOf(this.count)];
    for (let entry = all - 1; entry >= kept; entry--) this.latest[this.roads[entry]] = this.earlier[entry];
    this.count = count;
    if (this.roads.length <= 4 * kept) return;
    this.ends = this.ends.slice(0, count);
    this.roads = this.roads.slice(0, kept);
    this.owners = this.owners.slice(0, kept);
    this.earlier = this.earlier.slice(0, kept);
    if (count === 0) this.latest = NOTHING;
  }

  /** Later writes leave the present entries alone. */
  image(): RoadRunsImage {
    return { ends: this.ends.subarray(0, this.count), roads: this.roads.subarray(0, this.startOf(this.count)) };
  }

  restore({ ends, roads }: RoadRunsImage): void {
    for (const end of ends) this.push(roads.subarray(this.startOf(this.count), end));
  }

  private startOf(slot: number): number {
    return slot === 0 ? 0 : this.ends[slot - 1];
  }
}

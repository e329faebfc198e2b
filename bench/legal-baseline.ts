import type { Baseline } from './baseline.js';

/** The judge under banned turns: costs by the last road, relaxed in rounds of rising cost. It shares no code with the engine. */
export class LegalBaseline {
  private readonly tail: Int32Array;
  private readonly banned = new Map<number, readonly number[]>();
  private readonly bucketWidth: number;

  /** Each turn is three cities, and no two have the same middle one. */
  constructor(
    private readonly roads: Baseline,
    turns: readonly (readonly number[])[],
  ) {
    this.tail = Int32Array.from(roads.weigh((tail) => tail));
    for (const turn of turns) this.banned.set(turn[1], turn);
    this.bucketWidth = roads.weight.reduce((sum, weight) => sum + weight, 1) / roads.weight.length;
  }

  costsFrom(source: number): Float64Array {
    const { size, first, head, weight } = this.roads;
    const [toCity, byRoad] = [new Float64Array(size).fill(Infinity), new Float64Array(head.length).fill(Infinity)];
    const buckets: number[][] = [];
    const leave = (city: number, before: number, cost: number): void => {
      toCity[city] = Math.min(toCity[city], cost);
      const turn = this.banned.get(city);
      let isDeadEnd = true;
      for (let road = first[city]; road < first[city + 1]; road++)
        isDeadEnd &&= head[road] === before || head[road] === city;
      for (let road = first[city]; road < first[city + 1]; road++) {
        const isBanned = (head[road] === before && !isDeadEnd) || (turn?.[0] === before && turn[2] === head[road]);
        if (isBanned || cost + weight[road] >= byRoad[road]) continue;
        byRoad[road] = cost + weight[road];
        const bucket = Math.floor(byRoad[road] / this.bucketWidth);
        buckets[bucket] ??= [];
        buckets[bucket].push(road);
      }
    };
    leave(source, -1, 0);
    for (const bucket of buckets) for (const road of bucket ?? []) leave(head[road], this.tail[road], byRoad[road]);
    return toCity;
  }
}

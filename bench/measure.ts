/** One line of the report. */
export interface Figure {
  readonly section: string;
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  /** A ratio to something measured in the same run, in words. */
  readonly comparison: string;
}

export class Report {
  readonly figures: Figure[] = [];
  private current = '';

  section(title: string): void {
    this.current = title;
    console.log(`\n${title}`);
  }

  add(name: string, value: number, unit: string, comparison = ''): void {
    this.figures.push({ section: this.current, name, value, unit, comparison });
    console.log(`  ${name.padEnd(62)} ${brief(value).padStart(8)} ${unit.padEnd(6)} ${comparison}`.trimEnd());
  }

  valueOf(name: string): number {
    return this.figures.findLast((figure) => figure.name === name)?.value ?? Number.NaN;
  }
}

export const brief = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 6 });

/** A time in units of D, the plain Dijkstra's. */
export function inD(milliseconds: number, d: number): string {
  return milliseconds < d ? `D / ${brief(d / milliseconds)}` : `${brief(milliseconds / d)} D`;
}

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);

export async function timed<Result>(
  work: () => Result | Promise<Result>,
): Promise<[milliseconds: number, result: Result]> {
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

/** The median time of `work` over the items. Answers are checked afterwards, so that checking evicts no cache. */
export async function medianTime<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Result | Promise<Result>,
  check?: (result: Result, item: Item) => void,
): Promise<number> {
  const outcomes: [number, Result][] = [];
  for (const item of items) outcomes.push(await timed(() => work(item)));
  for (const [index, [, result]] of outcomes.entries()) check?.(result, items[index]);
  return median(outcomes.map(([milliseconds]) => milliseconds));
}

/** Whole numbers below a bound, the same for the same seed (mulberry32). */
export function seededRandom(seed: number): (below: number) => number {
  let state = seed;
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * below);
  };
}

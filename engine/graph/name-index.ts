import { WaylineError } from '../model/errors.js';
import { HEAP_MEGABYTES, RAISE_HEAP } from '../model/heap.js';
import { sorted } from '../runtime/merge-sort.js';
import type { Run } from '../runtime/run.js';
import type { Task } from '../runtime/task.js';
import { CHUNK_SIZE } from './column.js';
import type { Elements } from './elements.js';
import type { Graph } from './graph.js';
import { type Matches, NameTable } from './name-table.js';
import { nameOf, rankOf, shortSpellingsOf, type Term, termsOf } from './name-terms.js';

/** The names in one range of slots, in one version. It never changes. */
interface Part {
  readonly cities: Elements;
  /** Of some version, earlier or later. */
  readonly table: NameTable;
  /** The cities that the table may have wrong, with their terms in this version. */
  readonly changed: ReadonlyMap<number, readonly Term[]>;
}

/** Each part is built and renewed alone, so a write never costs a whole index, and a query that times out loses no work. */
interface NameIndex {
  readonly parts: Part[];
  /** All who wait for a part take turns at one build. */
  readonly builds: Map<number, Task<void>>;
}

const CHUNKS_PER_PART = 16;
const SLOTS_PER_PART = CHUNKS_PER_PART * CHUNK_SIZE;
/** With more changed cities than this, a part is built again. */
const MAX_CHANGED = 256;
/** Above every slot, so that a rank and a slot make one number. */
const SLOT_RANGE = 2 ** 27;
const BYTES_PER_MATCH = 100;
const FEW_MATCHES = 256;

const indexes = new WeakMap<object, NameIndex>();

function* build({ parts, builds }: NameIndex, number: number, cities: Elements): Task<void> {
  try {
    const table = yield* NameTable.build(cities, number * SLOTS_PER_PART, (number + 1) * SLOTS_PER_PART);
    const bytes = parts.reduce((sum, part, other) => sum + (other === number ? 0 : part.table.bytes), table.bytes);
    if (bytes > HEAP_MEGABYTES * 2 ** 20) {
      const problem = `The index of names may take at most ${HEAP_MEGABYTES} MB, which is the size of the heap`;
      throw new WaylineError('LIMIT_EXCEEDED', `${problem}. Use \`cities(search:)\`, or ${RAISE_HEAP}.`);
    }
    parts[number] = { cities, table, changed: new Map() };
  } finally {
    builds.delete(number);
  }
}

/** The part for another version; null if too much differs. */
function follow(known: Part, number: number, cities: Elements): Part | null {
  const renamed = cities
    .differences(known.cities, number * CHUNKS_PER_PART, (number + 1) * CHUNKS_PER_PART)
    .filter(
      (city) => cities.has(city) !== known.cities.has(city) || nameOf(cities, city) !== nameOf(known.cities, city),
    );
  if (renamed.length === 0) return { ...known, cities };
  if (known.changed.size + renamed.filter((city) => !known.changed.has(city)).length > MAX_CHANGED) return null;
  const changed = new Map(known.changed);
  for (const city of renamed) changed.set(city, termsOf(cities, city));
  return { cities, table: known.table, changed };
}

function* partOf(index: NameIndex, number: number, cities: Elements): Task<Part> {
  const { parts, builds } = index;
  for (;;) {
    const known: Part | undefined = parts[number];
    const part = known === undefined || known.cities === cities ? known : follow(known, number, cities);
    if (part) {
      parts[number] = part;
      return part;
    }
    const task = builds.get(number) ?? build(index, number, cities);
    builds.set(number, task);
    while (!task.next().done) yield;
  }
}

/** The best match of each city, for about the `limit` best cities. */
class BestMatches implements Matches {
  /** Matches of these cities are dropped. */
  ignored: Part['changed'] | null = null;
  private scores = new Map<number, number>();
  private worst = Infinity;

  constructor(private readonly limit: number) {}

  get isCrowded(): boolean {
    return this.scores.size >= 2 * this.limit;
  }

  wants(rank: number, city: number): boolean {
    return rank * SLOT_RANGE + city < this.worst;
  }

  add(rank: number, city: number): void {
    const score = rank * SLOT_RANGE + city;
    if (score >= (this.scores.get(city) ?? this.worst) || this.ignored?.has(city)) return;
    this.scores.set(city, score);
    // A few are quick to sort, and spare the rest of the part from being looked at.
    if (this.isCrowded && this.limit <= FEW_MATCHES) this.keep([...this.scores.values()].sort((a, b) => a - b));
  }

  /** Drops all but the best, and gives those in order. */
  *best(): Task<number[]> {
    this.keep(yield* sorted([...this.scores.values()], (a, b) => a - b));
    return [...this.scores.keys()];
  }

  private keep(ascending: readonly number[]): void {
    this.scores = new Map(ascending.slice(0, this.limit).map((score) => [score % SLOT_RANGE, score]));
    this.worst = ascending[this.limit - 1] ?? Infinity;
  }
}

/** The cities of a committed version in whose name or id a word starts with `text`, best match first. */
export function* suggestCities({ registry, cities }: Graph, text: string, limit: number, run: Run): Task<number[]> {
  const spellings = shortSpellingsOf(text);
  if (limit === 0 || spellings.length === 0) return [];
  run.charge(BYTES_PER_MATCH * Math.min(2 * limit, cities.count));
  const index = indexes.get(registry) ?? { parts: [], builds: new Map() };
  indexes.set(registry, index);
  const matches = new BestMatches(limit);
  for (let number = 0; number * SLOTS_PER_PART < cities.slotCount; number++) {
    const { table, changed } = yield* partOf(index, number, cities);
    for (const typed of spellings) {
      matches.ignored = changed;
      table.find(typed, matches);
      matches.ignored = null;
      for (const [city, terms] of changed) for (const term of terms) matches.add(rankOf(term, typed), city);
    }
    if (matches.isCrowded) yield* matches.best();
    yield;
  }
  return yield* matches.best();
}

import type { Script } from '../engine/engine.js';
import { type GraphType, isPlainObject, type Position } from '../engine/graphs.js';

export type Contents = 'cities' | 'roads';

export interface CityRow {
  readonly id: string | undefined;
  readonly labels?: readonly string[] | undefined;
  readonly properties: Record<string, unknown>;
  /** Lines that end at its coordinates join here. */
  readonly isJunction?: boolean;
  /** Its id needs to differ only from those in this space. */
  readonly space?: string | undefined;
}

/** Coordinates to about a centimetre, so that ends which differ only in rounding meet. */
export function placeName([longitude, latitude]: readonly unknown[]): string {
  return [longitude, latitude]
    .map((degrees) =>
      Number(Number(isPlainObject(degrees) || Array.isArray(degrees) ? Number.NaN : degrees).toFixed(7)),
    )
    .join();
}

export interface RoadEnd {
  readonly id: string;
  /** Where the id stands, for messages. */
  readonly column?: string;
  /** For a city that has to be made from this end. */
  readonly properties?: Record<string, unknown> | undefined;
  /** The id may be AQL's "collection/key". */
  readonly isHandle?: boolean;
  /** The id is a `placeName`. The end is the junction there, which is made if there is none. */
  readonly isJunction?: boolean;
  readonly space?: string | undefined;
}

export interface RoadRow {
  readonly id?: string | undefined;
  readonly label?: string | undefined;
  readonly from: RoadEnd;
  readonly to: RoadEnd;
  readonly properties: Record<string, unknown>;
  readonly isTwoWay?: boolean | undefined;
  /** What the file draws for it, in either direction. */
  readonly line?: readonly Position[] | undefined;
}

export interface RestrictionRow {
  readonly id?: string | undefined;
  /** The ids of roads that have been added, in the order of travel. */
  readonly roads: readonly string[];
}

/** Thrown for a row that cannot be imported. */
export class BadRow extends Error {
  constructor(
    problem: string,
    readonly column?: string,
    readonly value?: unknown,
  ) {
    super(problem);
  }
}

/** Swapped or scaled coordinates are a common fault of hand-made files. */
export function checkCoordinates(properties: Readonly<Record<string, unknown>>): void {
  for (const [name, limit] of [
    ['latitude', 90],
    ['longitude', 180],
  ] as const) {
    const value = properties[name];
    if (typeof value === 'number' && Math.abs(value) > limit)
      throw new BadRow(`is not between -${limit} and ${limit}`, name, value);
  }
}

/** Takes the contents of one file. */
export interface Sink {
  /** Runs `read`, which adds one row's city or roads. A bad row is noted, and reading goes on. */
  row(line: number, read: () => void): void;
  /** Notes a bad row. An error of any other kind is thrown on. */
  reject(line: number, error: unknown): void;
  addCity(city: CityRow): void;
  addRoad(road: RoadRow): void;
  /** Makes sure of a city as a road that ends there would. */
  addEnd(end: RoadEnd): void;
  addRestriction(restriction: RestrictionRow): void;
  /** Adds to the graph's credit the lines that it lacks. */
  addCredit(credit: string): void;
  hasCity(id: string): boolean;
  /** The file says what graph it holds. This must come before its rows. */
  declareGraph(name: string | undefined, type: GraphType | null): void;
  /** Returns whether it changed anything. */
  execute(script: Script): Promise<boolean>;
}

export interface ColumnSummary {
  readonly header: string;
  /** Its role, such as "from", or the property that it becomes. */
  readonly use: string;
  readonly type: string;
  /** In a file that may hold both. */
  readonly of?: Contents;
}

/** What was understood of a file, or of one sheet of it. */
export interface FileSummary {
  readonly file: string;
  format: string;
  encoding: string | undefined;
  columns: ColumnSummary[];
  readonly notes: string[];
}

/** What a first look at a file's rows has found. */
export interface PartOutline {
  /** The headers of its cities and of its roads, where it has any with columns. */
  readonly cities: readonly string[] | undefined;
  readonly roads: readonly string[] | undefined;
  readonly hasCities: boolean;
  /** It has one header, where items have keys that may be absent. */
  readonly isTable: boolean;
  /** Some ids that its roads name. */
  readonly ends: ReadonlySet<string>;
}

/** A file that has been looked at. The cities of all files are read before the roads of any, and those before restrictions. */
export interface Part {
  readonly summary: FileSummary;
  readonly outline?: PartOutline;
  /** Makes the choices that depend on the other files, before anything is read. */
  settle?(company: Company): Promise<void>;
  /** Finds the line of a road whose reader gives none. */
  lineOf?(road: RoadRow): readonly Position[] | undefined;
  readCities?(sink: Sink): Promise<void>;
  readRoads?(sink: Sink): Promise<void>;
  readRestrictions?(sink: Sink): Promise<void>;
}

/** What the files of one import know of each other. */
export interface Company {
  /** Some ids that roads name, and that the graph does not have yet. */
  readonly ends: ReadonlySet<string>;
  readonly cityHeaders: readonly (readonly string[])[];
  /** The parts that bring cities, or may. */
  readonly cityPartCount: number;
}

const MAX_NOTES = 100;
const FURTHER_NOTES = 'There are more notes than can be shown.';

export function addNote({ notes }: FileSummary, note: string): void {
  const shown = notes.length < MAX_NOTES ? note : FURTHER_NOTES;
  if (!notes.includes(note) && !notes.includes(shown)) notes.push(shown);
}

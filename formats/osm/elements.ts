import type { InputFile } from '../input/input-file.js';
import type { FileSummary } from '../records.js';

export type Tags = ReadonlyMap<string, string>;
export const NO_TAGS: Tags = new Map();

/** OpenStreetMap keeps coordinates as whole numbers of this part of a degree. */
export const UNITS_PER_DEGREE = 1e7;

export interface Member {
  readonly type: string;
  readonly id: number;
  readonly role: string;
}

/** A reader skips the kinds of element that have no method here. Coordinates are in units, and on the globe. */
export interface Visitor {
  node?(id: number, longitude: number, latitude: number, tags: Tags): void;
  /** Some tools write the positions of a way's nodes into the way, and leave the nodes out. */
  nodeOfWay?(id: number, longitude: number, latitude: number): void;
  way?(id: number, nodes: readonly number[], tags: Tags): void;
  relation?(id: number, members: readonly Member[], tags: Tags): void;
}

/** One file in either form. Its elements may come in any order. */
export interface MapFile {
  readonly input: InputFile;
  readonly summary: FileSummary;
  read(visitor: Visitor): Promise<void>;
}

export function isOnGlobe(longitude: number, latitude: number): boolean {
  return Math.abs(longitude) <= 180 * UNITS_PER_DEGREE && Math.abs(latitude) <= 90 * UNITS_PER_DEGREE;
}

export const HISTORY_PROBLEM = 'it holds the history of a map. Take one moment from it with "osmium time-filter".';

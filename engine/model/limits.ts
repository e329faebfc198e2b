import { WaylineError } from './errors.js';
import { shareOfHeap } from './heap.js';

export interface Limits {
  /** Time for the queries and statements of one request. */
  readonly timeoutMs: number;
  /** Working memory for one query. */
  readonly maxSearchMegabytes: number;
  /** Working memory for all running queries together. */
  readonly maxTotalSearchMegabytes: number;
  /** Paths or rows in one result. */
  readonly maxResults: number;
  /** Cities, roads and values in one result. */
  readonly maxResultElements: number;
  /** Cells of one matrix. */
  readonly maxMatrixCells: number;
  /** Searches that run longer than one time slice, at once. */
  readonly maxConcurrentSearches: number;
  /** Characters of query text. */
  readonly maxQueryLength: number;
  /** Nesting of query text and of JSON values. */
  readonly maxNesting: number;
}

export const DEFAULT_LIMITS: Limits = {
  timeoutMs: 10_000,
  maxSearchMegabytes: shareOfHeap(1 / 4, 512),
  maxTotalSearchMegabytes: shareOfHeap(1 / 2, 1024),
  maxResults: 300_000,
  maxResultElements: 5000 * shareOfHeap(1, 1000),
  maxMatrixCells: 1_000_000,
  maxConcurrentSearches: 64,
  maxQueryLength: 1_000_000,
  maxNesting: 64,
};

export function limitFlag(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function limitExceeded<Name extends string>(
  limits: Readonly<Record<Name, number>>,
  name: Name,
  problem: string,
  advice: string,
): WaylineError {
  const setting = `${limitFlag(name)} (now ${limits[name]})`;
  return new WaylineError(
    name === 'timeoutMs' ? 'TIMEOUT' : 'LIMIT_EXCEEDED',
    `${problem}. ${advice}, or raise ${setting}.`,
  );
}

export const PREPARER_DEFAULTS = { autoPrepareCities: 2000, maxPreparedCosts: 4 };

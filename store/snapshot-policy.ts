import type { Backlog } from './change-log.js';

/** What a snapshot's row says of a prepared cost. */
export interface CostNote {
  readonly key: string;
  readonly isPinned: boolean;
  /** It runs at full speed on the snapshot's own version. */
  readonly isFresh: boolean;
}

export interface Situation {
  /** Cities and roads. */
  readonly elementCount: number;
  /** Null if the graph has no snapshot that a start could use. */
  readonly stored: { readonly costs: readonly CostNote[]; readonly bytes: number; readonly backlog: Backlog } | null;
  /** What this process has now, and what it had in the last snapshot that it wrote. */
  readonly costs: readonly CostNote[];
  readonly writtenCosts: readonly CostNote[];
  readonly logLength: number;
  readonly isClosing: boolean;
}

/** `SOON` can wait until the last snapshot lies a while back. */
export type Urgency = 'NOW' | 'SOON' | 'NOT_DUE';

/** Fewer load from the tables in a few hundredths of a second. */
const MIN_ELEMENTS = 10_000;
/** A byte of log takes about this many times as long to apply as a byte of snapshot to read. */
const LOG_SLOWNESS = 64;
const [MIN_BACKLOG_BYTES, MAX_BACKLOG_BYTES] = [2 ** 18, 2 ** 26];
/** A hierarchy takes this much log in its stride: about a hundred roads. */
const HARMLESS_BACKLOG_BYTES = 2 ** 14;
/** A replica that lacks a stored cost leaves the writing to one that has it, for this much longer. */
const PATIENCE = 1.5;

export function urgencyOf({ elementCount, stored, costs, writtenCosts, logLength, isClosing }: Situation): Urgency {
  if (stored === null) {
    if (costs.some(({ isPinned }) => isPinned)) return 'NOW';
    return elementCount >= MIN_ELEMENTS || costs.length > 0 ? 'SOON' : 'NOT_DUE';
  }
  // A cost that was written once and then displaced by another replica's does not count, or they would take turns for good.
  const gains = costs.filter((cost) => !isCovered(cost, stored.costs) && !isCovered(cost, writtenCosts));
  if (gains.some(({ key, isPinned }) => isPinned && !isCovered({ key, isPinned, isFresh: false }, stored.costs)))
    return 'NOW';
  const { entries, bytes } = stored.backlog;
  const allowedBytes = Math.min(MAX_BACKLOG_BYTES, Math.max(MIN_BACKLOG_BYTES, stored.bytes / LOG_SLOWNESS));
  const lag = Math.max(entries / (logLength / 2), bytes / allowedBytes);
  const wouldLoseCost = stored.costs.some(({ key, isPinned }) => isPinned && !costs.some((cost) => cost.key === key));
  if (wouldLoseCost) return lag >= PATIENCE ? 'SOON' : 'NOT_DUE';
  const isOutrun = isClosing && costs.length > 0 && bytes > HARMLESS_BACKLOG_BYTES;
  return lag >= 1 || gains.length > 0 || isOutrun ? 'SOON' : 'NOT_DUE';
}

function isCovered({ key, isPinned, isFresh }: CostNote, others: readonly CostNote[]): boolean {
  return others.some((other) => other.key === key && (other.isPinned || !isPinned) && (other.isFresh || !isFresh));
}

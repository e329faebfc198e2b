import type { Warning } from '../model/errors.js';
import { type Limits, limitExceeded } from '../model/limits.js';

export type Algorithm =
  | 'CONTRACTION_HIERARCHY'
  | 'HIERARCHY_A_STAR'
  | 'BIDIRECTIONAL_DIJKSTRA'
  | 'BIDIRECTIONAL_BFS'
  | 'DIJKSTRA'
  | 'BFS'
  | 'HOP_LABELS'
  | 'BUDGET_LABELS'
  | 'DEVIATION'
  | 'BELLMAN_FORD'
  | 'HOP_LAYERS'
  | 'BRANCH_AND_BOUND'
  | 'PATTERN_PRODUCT'
  | 'ENUMERATION';

export type HierarchyState = 'READY' | 'BUILDING' | 'NOT_PREPARED' | 'UNSUITABLE' | 'NOT_APPLICABLE';

export interface HierarchyStatus {
  readonly state: HierarchyState;
  readonly note: string;
}

/** The part of an AbortSignal that a run reads. */
export interface Cancellation {
  readonly aborted: boolean;
}

/** Cached data that must not change in place while a run reads it. */
export interface Shared {
  readers: number;
}

const NARROW = 'Narrow the query with a limit, an upper hop bound or fewer end cities';
const MAX_WARNINGS = 20;
const MEGABYTE = 2 ** 20;
const BYTES_PER_RESULT = 120;
const BYTES_PER_RESULT_ELEMENT = 8;

/** One execution of a query: its budgets, what it holds, and what it has to report. */
export class Run {
  readonly warnings: Warning[] = [];
  /** What would explain an empty answer. Only then is it checked. */
  doubts: Map<unknown, () => Warning | null> | undefined;
  /** How many ids that it looked for in vain are among them. */
  doubtedIds = 0;
  /** In the order of their last use, so the last one gave the answer. */
  readonly algorithms: Algorithm[] = [];
  hierarchy: HierarchyStatus | undefined;
  /** Set it to have the operators timed. `plan` then tells what ran. */
  isExplained = false;
  plan: (() => string) | undefined;
  /** For another thread. */
  isWaiting = false;
  resultElements = 0;
  readonly startedAt: number = performance.now();
  /** The time and memory that its request had taken before it. They count against its limits. */
  earlierMilliseconds = 0;
  earlierBytes = 0;
  private bytes = 0;
  private results = 0;

  private readonly held = new Set<Shared>();

  constructor(
    readonly limits: Limits,
    private readonly cancellation?: Cancellation,
    /** Shared by the runs of one engine. */
    private readonly total: { bytes: number } = { bytes: 0 },
  ) {}

  get holdsData(): boolean {
    return this.held.size > 0;
  }

  checkClock(now: number): void {
    if (this.cancellation?.aborted) throw limitExceeded(this.limits, 'timeoutMs', 'The caller went away', 'Ask again');
    if (now - this.startedAt + this.earlierMilliseconds > this.limits.timeoutMs) {
      throw limitExceeded(this.limits, 'timeoutMs', 'The query ran out of time', NARROW);
    }
  }

  get chargedBytes(): number {
    return this.bytes;
  }

  /** Call before allocating; a negative amount gives memory back. */
  charge(bytes: number): void {
    this.bytes += bytes;
    this.total.bytes += bytes;
    if (bytes > 0) this.checkRoom(0);
  }

  /** Fails unless `bytes` fit beside what the run holds. Charges nothing. */
  checkRoom(bytes: number): void {
    const { limits, total } = this;
    const needed = this.bytes + bytes;
    if (needed + this.earlierBytes > limits.maxSearchMegabytes * MEGABYTE) {
      throw limitExceeded(limits, 'maxSearchMegabytes', 'The query needs too much memory', NARROW);
    }
    // A query within its share of the total is never the one to fail.
    const totalLimit = limits.maxTotalSearchMegabytes * MEGABYTE;
    if (total.bytes + bytes > totalLimit && needed > totalLimit / limits.maxConcurrentSearches) {
      throw limitExceeded(
        limits,
        'maxTotalSearchMegabytes',
        'The running queries need too much memory together',
        'Try again shortly',
      );
    }
  }

  countResult(elements: number): void {
    this.resultElements += elements;
    this.charge(BYTES_PER_RESULT + BYTES_PER_RESULT_ELEMENT * elements);
    if (++this.results > this.limits.maxResults) {
      throw limitExceeded(this.limits, 'maxResults', 'The result has too many paths or rows', NARROW);
    }
    if (this.resultElements > this.limits.maxResultElements) {
      throw limitExceeded(this.limits, 'maxResultElements', 'The result has too many cities, roads and values', NARROW);
    }
  }

  warn(code: string, message: string): void {
    if (this.warnings.length > MAX_WARNINGS || this.warnings.some((warning) => warning.message === message)) return;
    const isFull = this.warnings.length === MAX_WARNINGS;
    this.warnings.push(
      isFull ? { code: 'MORE_WARNINGS', message: 'Further warnings are left out.' } : { code, message },
    );
  }

  doubt(subject: unknown, check: () => Warning | null): void {
    this.doubts ??= new Map();
    this.doubts.set(subject, check);
  }

  use(algorithm: Algorithm): void {
    const index = this.algorithms.indexOf(algorithm);
    if (index >= 0 && index === this.algorithms.length - 1) return;
    if (index >= 0) this.algorithms.splice(index, 1);
    this.algorithms.push(algorithm);
  }

  hold<Data extends Shared>(data: Data): Data {
    if (!this.held.has(data)) {
      this.held.add(data);
      data.readers++;
    }
    return data;
  }

  end(): void {
    this.charge(-this.bytes);
    this.release();
  }

  /** Lets go of all that `hold` took. */
  release(): void {
    for (const data of this.held) data.readers--;
    this.held.clear();
  }
}

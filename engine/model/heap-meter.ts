import { constants, type NodeGCPerformanceDetail, PerformanceObserver } from 'node:perf_hooks';
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { WaylineError } from './errors.js';
import { HEAP_MEGABYTES, RAISE_HEAP } from './heap.js';

const HEAP_BYTES = HEAP_MEGABYTES * 2 ** 20;
/** The share that may be alive. The rest is room to save a write, and for queries. */
const LASTING_SHARE = 0.6;
const BYTES_PER_LOOK = 2 ** 18;

/** V8's own full collections, and what the last one left. */
const collections = { count: 0, liveBytes: 0 };
let isWatching = false;
let collector: (() => void) | undefined;
/** Shared by all meters, so that many small writes are noticed too. */
let unseenBytes = 0;

/** With garbage, and without the young generation. */
function usedBytes(): number {
  let bytes = 0;
  for (const space of getHeapSpaceStatistics()) if (space.space_name !== 'new_space') bytes += space.space_used_size;
  return bytes;
}

function watchCollections(): void {
  const watcher = new PerformanceObserver((entries) => {
    const seen = entries.getEntries() as { readonly detail?: NodeGCPerformanceDetail }[];
    if (!seen.some(({ detail }) => detail?.kind === constants.NODE_PERFORMANCE_GC_MAJOR)) return;
    collections.count++;
    collections.liveBytes = usedBytes();
  });
  watcher.observe({ entryTypes: ['gc'] });
  isWatching = true;
}

/** The last resort, since it holds the thread for as long as marking all that is alive takes. */
function collectNow(): void {
  if (collector === undefined) {
    setFlagsFromString('--expose-gc');
    collector = runInNewContext('gc') as () => void;
  }
  collector();
  collections.liveBytes = usedBytes();
}

/** Stops one piece of work before it fills the heap. Estimates only say when to look; the heap itself decides. */
export class HeapMeter {
  private readonly firstCollection = collections.count;

  constructor(
    private readonly problem: string,
    private readonly advice: string,
    private readonly share: number = LASTING_SHARE,
  ) {}

  /** Call before taking about this much. */
  take(bytes: number): void {
    if (bytes <= 0) return;
    unseenBytes += bytes;
    if (unseenBytes < BYTES_PER_LOOK) return;
    if (!this.hasRoom(bytes)) {
      const most = `${Math.round(this.share * HEAP_MEGABYTES)} MB of its heap of ${HEAP_MEGABYTES} MB`;
      throw new WaylineError(
        'LIMIT_EXCEEDED',
        `${this.problem}: the process would hold more than ${most}. ${this.advice}, or ${RAISE_HEAP}.`,
      );
    }
    unseenBytes = 0;
  }

  private hasRoom(bytes: number): boolean {
    if (!isWatching) watchCollections();
    const [needed, allowed] = [usedBytes() + bytes, this.share * HEAP_BYTES];
    if (needed <= allowed) return true;
    const fitted = collections.liveBytes + bytes <= allowed;
    // V8 collects by itself at the latest halfway from what was alive to its limit.
    if (fitted && needed <= 0.52 * HEAP_BYTES + allowed / 2) return true;
    // A collection that began before this work did may have counted what has been dropped since.
    if (!fitted && collections.count >= this.firstCollection + 2) return false;
    collectNow();
    return collections.liveBytes + bytes <= allowed;
  }
}

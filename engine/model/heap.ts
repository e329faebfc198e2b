import { getHeapStatistics } from 'node:v8';

/** V8's limit also counts the young generation, where nothing stays. */
const YOUNG_MEGABYTES = 48;

/** The heap that this process has for what it keeps. Limits on memory are shares of it. */
export const HEAP_MEGABYTES: number = Math.max(
  16,
  Math.floor(getHeapStatistics().heap_size_limit / 2 ** 20) - YOUNG_MEGABYTES,
);

/** A default limit in megabytes: `most`, or less on a small heap. */
export function shareOfHeap(share: number, most: number): number {
  return Math.max(1, Math.min(most, Math.floor(share * HEAP_MEGABYTES)));
}

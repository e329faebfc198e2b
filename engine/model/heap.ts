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

/** The end of a message about a limit that follows the heap. */
export const RAISE_HEAP = `raise the heap with NODE_OPTIONS=--max-old-space-size=${2 * HEAP_MEGABYTES}`;

/** A part that was cut from a text keeps all of that text alive. Its copy does not. */
export function ownCopy(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}

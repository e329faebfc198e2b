import { isPauseDue } from './stretch.js';
import type { Task } from './task.js';

const COMPARISONS_PER_PAUSE = 1024;

/** A stable merge sort that can pause after any comparison, since one may be long. */
export function* sorted<Item>(items: readonly Item[], compare: (a: Item, b: Item) => number): Task<Item[]> {
  let [from, to] = [items.slice(), items.slice()];
  let steps = 0;
  for (let width = 1; width < items.length; width *= 2, [from, to] = [to, from]) {
    for (let start = 0; start < items.length; start += 2 * width) {
      const middle = Math.min(start + width, items.length);
      const end = Math.min(middle + width, items.length);
      for (let left = start, right = middle, next = start; next < end; next++) {
        const takesLeft = right === end || (left < middle && compare(from[left], from[right]) <= 0);
        to[next] = takesLeft ? from[left++] : from[right++];
        if (++steps % COMPARISONS_PER_PAUSE === 0 || isPauseDue()) yield;
      }
    }
  }
  return from;
}

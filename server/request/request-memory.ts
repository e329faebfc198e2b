import { shareOfHeap, WaylineError } from '../../engine/model.js';

/** Up to this size, no step of reading a request takes long or needs much memory. */
export const SMALL_REQUEST_BYTES = 65_536;

// What each part takes once it is parsed, with the copies that are made of it on its way to the graph.
export const VALUE_BYTES = 100;
export const TOKEN_BYTES = 500;

const MEGABYTES = shareOfHeap(1 / 4, 512);
export const MAX_PARSED_BYTES: number = MEGABYTES * 2 ** 20;

export function tooMuchToParse(problem: string, advice: string): WaylineError {
  return new WaylineError(
    'LIMIT_EXCEEDED',
    `${problem} for the ${MEGABYTES} MB that a request may take once parsed. ${advice}. ` +
      "The limit is a quarter of Node's --max-old-space-size, up to 512 MB.",
  );
}

const MAX_BRACKETS = 512;

export function checkBrackets(depth: number): void {
  if (depth <= MAX_BRACKETS) return;
  throw new WaylineError('LIMIT_EXCEEDED', `The request nests brackets more than ${MAX_BRACKETS} deep. Flatten it.`);
}

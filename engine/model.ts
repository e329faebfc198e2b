// The door to the engine's shared words: errors, limits, directions and selectors. It loads nothing else.
export { badArgument, checkCount } from './model/arguments.js';
export type { Direction } from './model/direction.js';
export { type ErrorCode, messageOf, quote, type Warning, WaylineError, withCode } from './model/errors.js';
export { HEAP_MEGABYTES, ownCopy, RAISE_HEAP, shareOfHeap } from './model/heap.js';
export { HeapMeter } from './model/heap-meter.js';
export { DEFAULT_LIMITS, type Limits, limitExceeded, limitFlag, PREPARER_DEFAULTS } from './model/limits.js';
export type { PathMode } from './model/mode.js';
export { SELECTORS, type SelectorName } from './model/selector.js';
export { didYouMean } from './model/suggest.js';

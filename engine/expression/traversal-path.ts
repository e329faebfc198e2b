import type { PathValue, Value } from './values.js';

const PATHS = new WeakMap<object, PathValue>();

/** A query sees a traversal's path as an object with `weights`, and `paths` must still be able to return it. */
export function standingFor<T extends object>(path: PathValue, document: T): T {
  PATHS.set(document, path);
  return document;
}

export function pathBehind(value: Value): PathValue | undefined {
  return typeof value === 'object' && value !== null ? PATHS.get(value) : undefined;
}

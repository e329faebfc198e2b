import type { Graph } from '../graph/graph.js';
import { type Direction, OPPOSITE } from '../model/direction.js';

/** The way to follow roads of each label; null for not at all. */
export type Follow = (label: string) => Direction | null;

/** A `Follow` resolved against a graph's labels, so that different spellings of it share cached data. */
export interface Traversal {
  readonly key: string;
  /** Covers the directions of all labels. */
  readonly direction: Direction;
  /** The labels followed; null for all. */
  readonly labels: readonly string[] | null;
  readonly directionOf: Follow;
}

const uniform = (direction: Direction): Traversal => ({
  key: direction,
  direction,
  labels: null,
  directionOf: () => direction,
});
const UNIFORM = { OUTBOUND: uniform('OUTBOUND'), INBOUND: uniform('INBOUND'), ANY: uniform('ANY') };

/** The last mixed traversal of each graph, since the next query usually has the same. */
const recent = new WeakMap<object, { readonly labelCount: number; readonly traversal: Traversal }>();

export function resolveTraversal(graph: Graph, follow: Follow): Traversal {
  const { roadLabels } = graph.registry;
  const firstDirection = roadLabels.length === 0 ? 'OUTBOUND' : follow(roadLabels[0]);
  if (firstDirection !== null && roadLabels.every((label) => follow(label) === firstDirection))
    return UNIFORM[firstDirection];
  const known = recent.get(graph.registry);
  if (
    known?.labelCount === roadLabels.length &&
    roadLabels.every((label) => follow(label) === known.traversal.directionOf(label))
  ) {
    return known.traversal;
  }
  const traversal = mixed(roadLabels, follow);
  recent.set(graph.registry, { labelCount: roadLabels.length, traversal });
  return traversal;
}

function mixed(roadLabels: readonly string[], follow: Follow): Traversal {
  const followed = new Map<string, Direction>();
  for (const label of roadLabels.toSorted()) {
    const direction = follow(label);
    if (direction !== null) followed.set(label, direction);
  }
  const directions = [...new Set(followed.values())];
  return {
    key: JSON.stringify([...followed]),
    direction: directions.length === 1 ? directions[0] : 'ANY',
    labels: followed.size === roadLabels.length ? null : [...followed.keys()],
    directionOf: (label) => followed.get(label) ?? null,
  };
}

/** The same roads, each followed the other way. */
export function oppositeOf(graph: Graph, { directionOf }: Traversal): Traversal {
  return resolveTraversal(graph, (label) => {
    const direction = directionOf(label);
    return direction && OPPOSITE[direction];
  });
}

const SIDES: Readonly<Record<Direction, number>> = { OUTBOUND: 1, INBOUND: 2, ANY: 3 };

/** For each road label, by its index: bit 0 if its roads are followed along, and bit 1 if against. */
export function sidesByLabel({ registry }: Graph, { directionOf }: Traversal): Uint8Array {
  const sides = new Uint8Array(registry.roadLabels.length);
  for (let index = 0; index < sides.length; index++) {
    const direction = directionOf(registry.roadLabels[index]);
    if (direction !== null) sides[index] = SIDES[direction];
  }
  return sides;
}

/** A self-loop followed in any direction matches once. */
export function follows(sides: Uint8Array, { registry }: Graph, arc: number): boolean {
  const followed = sides[registry.roadLabelIndexes[arc >> 1]];
  if (followed === SIDES.ANY) return (arc & 1) === 0 || registry.ends[arc] !== registry.ends[arc ^ 1];
  return ((followed >> (arc & 1)) & 1) === 1;
}

import type { Answer } from '../engine/engine.js';
import { cursorOf, type Elements, type Page } from '../engine/graphs.js';
import type { Connection } from '../schema/connections.js';

export function connectionOf<Node>(
  elements: Elements,
  { slots, hasNextPage, endCursor }: Page,
  toNode: (slot: number) => Node,
  totalCount: () => Answer<number>,
): Connection<Node> {
  const startCursor = slots.length === 0 ? null : cursorOf(elements, slots[0]);
  return {
    nodes: slots.map(toNode),
    edges: () => slots.map((slot) => ({ cursor: () => cursorOf(elements, slot), node: toNode(slot) })),
    pageInfo: { hasNextPage, hasPreviousPage: false, startCursor, endCursor },
    totalCount,
  };
}

import type { Direction } from '../model/direction.js';
import { quote, WaylineError } from '../model/errors.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import { adjacencyOf } from './adjacency.js';
import type { Elements } from './elements.js';
import { containsTest } from './folding.js';
import type { Graph } from './graph.js';
import { nameOf } from './name-terms.js';

/** Cities or roads in the order of their insertion. */
export interface Page {
  readonly slots: readonly number[];
  readonly hasNextPage: boolean;
  readonly endCursor: string | null;
}

export type SlotTest = (slot: number) => boolean;

/** A cursor is a serial, so it stays valid across writes, restarts and replicas. */
function serialIn(cursor: string | null | undefined): number {
  if (cursor === null || cursor === undefined) return 0;
  const serial = /^after:(\d{1,15})$/.exec(Buffer.from(cursor, 'base64url').toString())?.[1];
  if (serial !== undefined) return Number(serial);
  throw new WaylineError('BAD_USER_INPUT', `${quote(cursor)} is not a cursor. Pass the endCursor of the page before.`);
}

export function cursorOf(elements: Elements, slot: number): string {
  return Buffer.from(`after:${elements.serial(slot)}`).toString('base64url');
}

/** `candidates` may hold more than the page does. */
function toPage(elements: Elements, candidates: readonly number[], size: number): Page {
  const slots = candidates.slice(0, size);
  const last = slots.at(-1);
  const endCursor = last === undefined ? null : cursorOf(elements, last);
  return { slots, hasNextPage: candidates.length > size, endCursor };
}

export function* scanPage(
  elements: Elements,
  test: SlotTest | null,
  size: number,
  after: string | null | undefined,
): Task<Page> {
  const found: number[] = [];
  for (let slot = elements.firstAfter(serialIn(after)); slot < elements.slotCount && found.length <= size; slot++) {
    if (elements.has(slot) && (test === null || test(slot))) found.push(slot);
    if (slot % STEPS_PER_PAUSE === 0) yield;
  }
  return toPage(elements, found, size);
}

export function* countMatching(elements: Elements, test: SlotTest | null): Task<number> {
  return test === null ? elements.count : (yield* scanPage(elements, test, Infinity, null)).slots.length;
}

/** `slots` must be ascending. */
export function pageOf(
  elements: Elements,
  slots: readonly number[],
  size: number,
  after: string | null | undefined,
): Page {
  const serial = serialIn(after);
  return toPage(elements, serial === 0 ? slots : slots.filter((slot) => elements.serial(slot) > serial), size);
}

/** For each city, the roads that leave it, enter it, or both, ascending. */
export function roadsAtCities(graph: Graph, cities: readonly number[], direction: Direction): number[][] {
  const adjacency = adjacencyOf(graph);
  const { start, split, end, arcs } = adjacency;
  return cities.map((city) => {
    if (direction === 'ANY') return adjacency.roadsAt(city).sort((a, b) => a - b);
    const positions =
      direction === 'OUTBOUND' ? arcs.subarray(start[city], split[city]) : arcs.subarray(split[city], end[city]);
    return Array.from(positions, (arc) => arc >> 1);
  });
}

/** Cities with the label whose name or id contains the text. Null for all. */
export function cityTest(
  graph: Graph,
  label: string | null | undefined,
  search: string | null | undefined,
): SlotTest | null {
  if (typeof label !== 'string' && !search) return null;
  const contains = containsTest(search ?? '');
  return (city) =>
    (typeof label !== 'string' || graph.cityLabels(city).includes(label)) &&
    (!search || contains(nameOf(graph.cities, city) ?? '') || contains(graph.cities.id(city)));
}

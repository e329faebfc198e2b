import type { Task } from '../runtime/task.js';
import { CHUNK_SIZE, type Column } from './column.js';
import { Duration } from './duration.js';
import type { Elements } from './elements.js';
import type { Graph } from './graph.js';
import type { Json } from './properties.js';

const PROPERTY_TYPES = ['NUMBER', 'TEXT', 'BOOLEAN', 'DURATION', 'LIST', 'MAP'] as const;
export type PropertyType = (typeof PROPERTY_TYPES)[number];

export interface LabelCount {
  readonly name: string;
  readonly count: number;
}

export interface PropertyCount extends LabelCount {
  readonly types: readonly PropertyType[];
}

/** The labels and properties that are in use, the most frequent first. */
export interface ElementSummary {
  readonly labels: readonly LabelCount[];
  readonly properties: readonly PropertyCount[];
}

/** By version. Those of a draft may still change, and are left out. */
const summaries = new WeakMap<Elements, ElementSummary>();

export function* summaryOf(graph: Graph, kind: 'cities' | 'roads'): Task<ElementSummary> {
  const elements = graph[kind];
  const labelsOf = (slot: number): readonly string[] =>
    kind === 'cities' ? graph.cityLabels(slot) : [graph.roadLabel(slot)];
  const summary = summaries.get(elements) ?? {
    labels: mostFrequentFirst(yield* countLabels(elements, labelsOf)),
    properties: mostFrequentFirst(yield* countProperties(elements)),
  };
  if (graph.isCommitted) summaries.set(elements, summary);
  return summary;
}

function mostFrequentFirst<Item extends LabelCount>(items: Item[]): Item[] {
  return items.sort((a, b) => b.count - a.count || (a.name < b.name ? -1 : 1));
}

function* countLabels(elements: Elements, labelsOf: (slot: number) => readonly string[]): Task<LabelCount[]> {
  const counts = new Map<string, number>();
  for (let slot = 0; slot < elements.slotCount; slot++) {
    if (elements.has(slot)) for (const name of labelsOf(slot)) counts.set(name, (counts.get(name) ?? 0) + 1);
    if (slot % CHUNK_SIZE === 0) yield;
  }
  return Array.from(counts, ([name, count]) => ({ name, count }));
}

/** A column knows its count and, outside the slow lane, its type, so hardly a value is read. */
function* countProperties(elements: Elements): Task<PropertyCount[]> {
  const tallies = new Map<string, { count: number; types: Set<PropertyType> }>();
  for (const { columns } of elements.pages) {
    for (const [name, column] of columns) {
      const tally = tallies.get(name) ?? { count: 0, types: new Set() };
      tallies.set(name, tally);
      tally.count += column.count;
      addTypes(column, tally.types);
      yield;
    }
  }
  return Array.from(tallies, ([name, { count, types }]) => ({
    name,
    count,
    types: PROPERTY_TYPES.filter((type) => types.has(type)),
  }));
}

function addTypes(column: Column, types: Set<PropertyType>): void {
  if (column.kind === 'mixed' || column.kind === 'shape') {
    for (const value of column.items.values()) types.add(typeOf(value));
    const hasPackedShapes = column.count > column.items.size;
    if (hasPackedShapes) types.add('MAP');
  } else {
    types.add(column.kind === 'number' ? 'NUMBER' : column.kind === 'text' ? 'TEXT' : 'BOOLEAN');
  }
}

function typeOf(value: Json): PropertyType {
  if (typeof value === 'number') return 'NUMBER';
  if (typeof value === 'string') return 'TEXT';
  if (typeof value === 'boolean') return 'BOOLEAN';
  if (value instanceof Duration) return 'DURATION';
  return Array.isArray(value) ? 'LIST' : 'MAP';
}

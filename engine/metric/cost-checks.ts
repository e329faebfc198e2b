import { describe, type Value } from '../expression/values.js';
import { CHUNK_BITS, CHUNK_SIZE } from '../graph/column.js';
import { Duration } from '../graph/duration.js';
import type { Graph } from '../graph/graph.js';
import { type BareName, prefixAdvice } from '../graph/name-advice.js';
import { type Position, quote, WaylineError } from '../model/errors.js';
import { didYouMean } from '../model/suggest.js';
import type { Run } from '../runtime/run.js';
import { type CostPolicy, MAX_COST } from './metric.js';
import type { Follow } from './traversal.js';

const SAMPLED_ROADS = 10_000;

/** For each graph, a road that last had each property. It usually still does, which saves the scan. */
const witnesses = new WeakMap<object, Map<string, number>>();

/** A cost that reads a property which no candidate road has is taken for a typo. */
export function requireCostProperties(
  graph: Graph,
  follow: Follow,
  names: readonly string[],
  { at, bareNames }: Partial<CostOrigin> = {},
): void {
  const { roads } = graph;
  const isCandidate = (road: number): boolean => roads.has(road) && follow(graph.roadLabel(road)) !== null;
  let known = witnesses.get(graph.registry);
  if (known === undefined) {
    known = new Map();
    witnesses.set(graph.registry, known);
  }
  for (const name of names) {
    const hasIt = (road: number): boolean => roads.value(road, name) !== null && isCandidate(road);
    if (hasIt(known.get(name) ?? 0)) continue;
    let road = 0;
    while (road < roads.slotCount && !hasIt(road)) road += roads.chunk(name, road >> CHUNK_BITS) ? 1 : CHUNK_SIZE;
    if (road < roads.slotCount) {
      known.set(name, road);
      continue;
    }
    road = 0;
    while (road < roads.slotCount && !isCandidate(road)) road++;
    if (road === roads.slotCount) return;
    // The names only serve the advice, so a sample of the roads will do.
    const present = new Set<string>();
    for (const step = Math.ceil(roads.slotCount / SAMPLED_ROADS); road < roads.slotCount; road += step)
      if (isCandidate(road)) for (const other in roads.properties(road)) present.add(other);
    const listed = [...present].slice(0, 10).map(quote).join(', ') || 'no properties';
    const advice =
      prefixAdvice(graph, { element: 'road', kind: 'property', name, bare: bareNames?.get(name) }) ||
      didYouMean(name, present) ||
      didYouMean(name, graph.registry.roads.propertyNames) ||
      ` They have ${listed}.`;
    throw new WaylineError(
      'INVALID_COST',
      `The cost reads ${quote(name)}, which none of these roads has.${advice}`,
      at,
    );
  }
}

/** Where a cost was written, and what messages call it. */
export interface CostOrigin {
  readonly at: Position | undefined;
  readonly noun?: string | undefined;
  readonly bareNames?: ReadonlyMap<string, BareName> | undefined;
}

export function invalidCost(
  graph: Graph,
  road: number,
  given: unknown,
  rule: CostPolicy,
  { at, noun }: CostOrigin,
): WaylineError {
  const value = given instanceof Duration ? given.seconds : given;
  let problem = `is ${describe(value as Value)}, not a finite number. Correct the road, or leave it out with a filter.`;
  if (value instanceof Error) problem = `cannot be computed: ${value.message.split('\n')[0]}`;
  else if (typeof value === 'number' && Number.isFinite(value) && Math.abs(value) > MAX_COST) {
    problem = `is ${value}, too large to add up. Keep costs within ±${MAX_COST}.`;
  } else if (rule.rejectsNegative && (typeof value === 'number' ? value : (rule.defaultCost ?? 0)) < 0) {
    problem = noun
      ? 'is negative, but must be 0 or more.'
      : 'is negative, which this dialect does not allow. GQL and the selector arguments take negative costs.';
  }
  return new WaylineError('INVALID_COST', `The ${noun ?? 'cost'} of ${describeRoad(graph, road)} ${problem}`, at);
}

export function warnOfNullCost(run: Run, graph: Graph, road: number): void {
  if (run.warnings.some(({ code }) => code === 'NULL_COST')) return;
  run.warn(
    'NULL_COST',
    `Roads whose cost is null were skipped, such as ${describeRoad(graph, road)}. ` +
      'Use defaultCost or coalesce() to give them one.',
  );
}

function describeRoad(graph: Graph, road: number): string {
  const [from, to] = [graph.roadFrom(road), graph.roadTo(road)].map((city) => quote(graph.cities.id(city)));
  return `road ${quote(graph.roads.id(road))} from ${from} to ${to}`;
}

import 'reflect-metadata';
import { registerEnumType } from 'type-graphql';
import type { Algorithm, Dialect, HierarchyState, NoPathReason, ViaOrder } from '../engine/engine.js';
import type { OnConflict } from '../engine/graphs.js';
import type { Direction, PathMode, SelectorName } from '../engine/model.js';

/** A GraphQL enum for one of the engine's unions. The compiler sees to it that every value is described. */
export function enumOf<Value extends string>(
  name: string,
  description: string,
  values: Record<Value, string>,
): Record<Value, Value> {
  const entries = Object.entries<string>(values);
  const type = Object.fromEntries(entries.map(([value]) => [value, value]));
  const valuesConfig = Object.fromEntries(entries.map(([value, text]) => [value, { description: text }]));
  registerEnumType(type, { name, description, valuesConfig });
  return type as Record<Value, Value>;
}

export const DialectEnum = enumOf<Dialect>('Dialect', 'A query language.', {
  GQL: 'ISO GQL, as Ultipa writes it: `ANY CHEAPEST (a)-[e COST e.distance]->+(b)`.',
  CYPHER: "Cypher with Memgraph's path syntax: `(a)-[*wShortest (e, n | e.distance)]->(b)`.",
  AQL: 'ArangoDB\'s AQL: `FOR v IN OUTBOUND SHORTEST_PATH "a" TO "b" GRAPH "default"`.',
});

export const DirectionEnum = enumOf<Direction>('Direction', 'Which way to follow a road.', {
  OUTBOUND: 'From its `from` city to its `to` city.',
  INBOUND: 'From its `to` city to its `from` city.',
  ANY: 'Either way.',
});

export const PathModeEnum = enumOf<PathMode>('PathMode', 'What a path may repeat.', {
  WALK: 'Anything.',
  TRAIL: 'Cities, but no road in either direction.',
  SIMPLE: 'No city, except that the last may be the first.',
  ACYCLIC: 'No city.',
});

export const SelectorEnum = enumOf<SelectorName>(
  'Selector',
  'Which paths to take for each pair of first and last city.',
  {
    ANY_SHORTEST: 'One path with the fewest roads.',
    ALL_SHORTEST: 'Every path with the fewest roads.',
    SHORTEST_K: 'The `k` paths with the fewest roads.',
    SHORTEST_K_GROUPS: 'Every path of the `k` smallest lengths.',
    ANY_CHEAPEST: 'One path of the lowest cost.',
    ALL_CHEAPEST: 'Every path of the lowest cost.',
    CHEAPEST_K: 'The `k` cheapest paths.',
    CHEAPEST_K_GROUPS: 'Every path of the `k` lowest costs.',
    ALTERNATIVES:
      'The cheapest path, then up to `k` - 1 that really differ from it; `k` defaults to 3. See `maxStretch` and `maxOverlap`.',
    PARETO:
      'One path for each pair of `cost` and `tradeOff` that no path beats in one without losing in the other, cheapest first.',
    ALL: 'Every path, best first. Use it with `limit` or `maxHops`.',
  },
);

export const ViaOrderEnum = enumOf<ViaOrder>('ViaOrder', 'The order in which to visit stops.', {
  GIVEN: 'As they are listed.',
  BEST: 'The cheapest of all orders, exactly, for up to 16 stops.',
});

export const NoPathReasonEnum = enumOf<NoPathReason>(
  'NoPathReason',
  'Why there is no path: the first of these that leaves none.',
  {
    DISCONNECTED: 'No roads join the cities, in either direction.',
    DIRECTION: 'Roads join them, but not in the direction asked for.',
    FILTER: 'Labels, filters, avoided places or null costs close every way.',
    RESTRICTION: 'Every way takes a banned turn.',
    BOUND: 'No path keeps the hop bounds, the mode, the budgets and `maxCost`.',
  },
);

export const OnConflictEnum = enumOf<OnConflict>('OnConflict', 'What to do when an inserted id is already in use.', {
  ERROR: 'Fail with ALREADY_EXISTS, and change nothing.',
  SKIP: 'Keep the city or road that is there, and return it.',
  REPLACE: 'Replace it. A replaced city keeps its roads.',
});

export const AlgorithmEnum = enumOf<Algorithm>('Algorithm', 'A search method. Later releases may add values.', {
  CONTRACTION_HIERARCHY: 'A query on the customizable contraction hierarchy.',
  HIERARCHY_A_STAR: 'A* guided by exact costs from the hierarchy.',
  BIDIRECTIONAL_DIJKSTRA: "Dijkstra's algorithm from both ends.",
  BIDIRECTIONAL_BFS: 'Breadth-first search from both ends.',
  DIJKSTRA: "Dijkstra's algorithm from one city, for all its targets.",
  BFS: 'Breadth-first search from one city, for all its targets.',
  BUDGET_LABELS: 'A search over (city, sums), for budgets and trade-offs.',
  HOP_LABELS: 'A search over (city, hops), for a hop bound that binds.',
  DEVIATION: 'Paths in order, each as a deviation from an earlier one.',
  BELLMAN_FORD: 'Costs to the target where some are negative.',
  HOP_LAYERS: 'Bounds for each number of hops, where a cycle is negative.',
  BRANCH_AND_BOUND: 'Best-first search over partial paths. It can take exponential time.',
  PATTERN_PRODUCT: 'A search over (city, pattern state), for a pattern of several segments.',
  ENUMERATION: 'Plain enumeration, for a pattern without a selector.',
});

export const HierarchyStateEnum = enumOf<HierarchyState>('HierarchyState', "Whether a query's cost has a hierarchy.", {
  READY: 'It has one.',
  BUILDING: 'One is being built. Plain searches answer meanwhile.',
  NOT_PREPARED: 'It has none yet. The `prepare` mutation builds one.',
  UNSUITABLE: 'The build gave up, because the graph is not road-like.',
  NOT_APPLICABLE: 'This query cannot use one.',
});

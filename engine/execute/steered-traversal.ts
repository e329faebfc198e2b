import { compileConditions } from '../expression/compile.js';
import { freeVariables } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { CityValue, PathValue, RoadValue, type Row } from '../expression/values.js';
import { adjacencyOf } from '../graph/adjacency.js';
import type { Graph } from '../graph/graph.js';
import type { PrefixCondition, Quantifier } from '../language/ast.js';
import { invalidCost } from '../metric/cost-checks.js';
import { judgeCost } from '../metric/metric.js';
import { HEAD, ROAD } from '../metric/roles.js';
import type { Search } from '../plan/nodes.js';
import { type Leg, soleLeg } from '../plan/pattern.js';
import { inWorkspace } from '../runtime/workspace.js';
import { Prefix } from '../search/prefix.js';
import { type Tour, traverse, type Visit, wayTo } from '../search/traverse.js';
import { compileBounds } from './counts.js';
import { asTest, citiesOf } from './ends.js';
import type { Environment } from './environment.js';
import { compileLeg, type Pricing } from './leg.js';
import type { Matcher } from './many-states.js';
import type { Layout } from './rows.js';
import { Ways } from './ways.js';

/**
 * An AQL traversal that PRUNE or weights steer; undefined for any other search. Its prefix condition says whether a
 * path goes on, and a selector with a count visits each city once.
 */
export function compileSteeredTraversal(search: Search, { scope, isLive }: Layout): Matcher | undefined {
  const { selector, prefixCondition, mode } = search;
  const order = search.order && selector?.ranksBy === 'cost' ? 'cheapestFirst' : search.order;
  if (order === undefined || (order !== 'cheapestFirst' && prefixCondition === undefined)) return undefined;
  const leg = soleLeg(search.pattern) as Leg;
  const boundsFor = compileBounds(leg.quantifier as Quantifier, scope);
  const choiceFor = compileLeg(leg, scope);
  const goesOnFor = prefixCondition && compileGoesOn(prefixCondition, leg, scope);
  const readsPath = isLive(search.path);

  return (row, starts, targets, maxCost, environment) =>
    inWorkspace(environment.run, function* (space) {
      const { graph, run } = environment;
      const { min, max } = boundsFor(row, environment);
      const { traversal, pricing, arcFilter } = choiceFor(row, environment);
      const ways = new Ways(graph, run.hold(adjacencyOf(graph)), traversal, 0);
      const labels = space.labels(graph.cities.slotCount);
      const pathTo = (visit: Visit): PathValue => {
        const { start, arcs, costs } = wayTo(visit);
        return new PathValue(graph, start, arcs, visit.cost, { costOfStep: (_, index) => costs[index] });
      };
      const tour: Tour = {
        order,
        lists: ways.lists,
        first: ways.first,
        last: ways.last,
        uniqueness: selector?.count
          ? { leastCosts: labels }
          : { prefix: new Prefix(mode, graph.registry.ends, labels) },
        maxLength: max,
        maxCost: maxCost ?? (() => Infinity),
        isOpen: (arc) => ways.admits(arc) && (arcFilter === null || arcFilter(arc)),
        costOf: pricing ? arcCosts(pricing, graph) : () => 1,
        goesOn: goesOnFor?.(row, pathTo, environment) ?? (() => true),
      };
      const accepts = asTest(targets);
      run.use('ENUMERATION');
      for (const start of citiesOf(starts, graph)) {
        yield;
        if (start === undefined) continue;
        const source = new CityValue(graph, start);
        for (const visit of traverse(tour, start, space)) {
          if (visit === undefined || visit.length < min || !accepts(visit.city)) {
            yield;
            continue;
          }
          const { city, cost, length } = visit;
          const path = readsPath ? pathTo(visit) : { source, target: new CityValue(graph, city), cost, length };
          yield { row: row.slice(), path };
        }
      }
    });
}

function arcCosts(pricing: Pricing, graph: Graph): Tour['costOf'] {
  const source = pricing.cost.sourceOn(graph);
  return (arc) => {
    const value = source.ofArc(arc);
    const cost = judgeCost(value, pricing);
    if (typeof cost !== 'number') throw invalidCost(graph, arc >> 1, value, pricing, pricing);
    return cost;
  };
}

function compileGoesOn(
  { condition, path }: PrefixCondition,
  { roles }: Leg,
  scope: Scope,
): (row: Row, pathTo: (visit: Visit) => PathValue, environment: Environment) => Tour['goesOn'] {
  const holds = compileConditions([condition], scope);
  const slots = new Map([...roles].map(([name, role]) => [role, scope.require(name).slot]));
  const [citySlot, roadSlot] = [HEAD, ROAD].map((role) => slots.get(role) as number);
  const pathSlot = freeVariables(condition).includes(path) ? scope.require(path).slot : undefined;
  return (given, pathTo, environment) => {
    const [row, { graph }] = [given.slice(), environment];
    return (visit) => {
      row[citySlot] = new CityValue(graph, visit.city);
      row[roadSlot] = visit.arc < 0 ? null : new RoadValue(graph, visit.arc >> 1);
      if (pathSlot !== undefined) row[pathSlot] = pathTo(visit);
      return holds(row, environment);
    };
  };
}

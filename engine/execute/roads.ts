import { freeVariables } from '../expression/nodes.js';
import { adjacencyOf } from '../graph/adjacency.js';
import { resolveTraversal, sidesByLabel } from '../metric/traversal.js';
import type { Roads } from '../plan/nodes.js';
import type { RoadStep } from '../plan/pattern.js';
import { admitsAll, asTest, cityRuns, compileEnd, startsFromLast } from './ends.js';
import { compileFilter } from './filter.js';
import { compileFollow } from './follow.js';
import { FoundArcs, type Slots } from './found-arcs.js';
import { forEachRow, type Layout, type Pipe } from './rows.js';
import { Ways } from './ways.js';

export function compileRoads(operator: Roads, { scope, isLive }: Layout): Pipe {
  const { first, last, pattern, path, mode, mayReverse, inAnyOrder } = operator;
  const road = pattern.steps[1] as RoadStep;
  const [firstsFor, lastsFor, followFor] = [
    compileEnd(first, scope),
    compileEnd(last, scope),
    compileFollow(road.follow),
  ];
  const tested = pattern.conditions.flatMap(freeVariables);
  const slotOf = (name: string): number => (isLive(name) || tested.includes(name) ? scope.require(name).slot : -1);
  const slots: Slots = [slotOf(first.name), slotOf(road.variable), slotOf(last.name), slotOf(path)];
  const filter = pattern.conditions.length > 0 ? compileFilter(pattern.conditions, scope) : null;

  return (input, environment) => {
    const found = new FoundArcs(slots, mode === 'ACYCLIC');
    const expand = forEachRow(function* (row) {
      const { graph, run } = environment;
      const [firsts, lasts] = [yield* firstsFor(row, environment), yield* lastsFor(row, environment)];
      const traversal = resolveTraversal(graph, followFor(environment));
      run.use('ENUMERATION');
      if (inAnyOrder && typeof firsts === 'function' && typeof lasts === 'function') {
        const sides = sidesByLabel(graph, traversal);
        const side = admitsAll(firsts) && admitsAll(lasts) ? found.soleSide(graph, sides) : -1;
        for (let next = 0; next < graph.roads.slotCount; ) {
          if (side >= 0) {
            const batch = found.everyRoad(graph, row, next, side);
            next += batch.count;
            yield batch;
            continue;
          }
          next = found.gatherInSlotOrder(graph, sides, next, firsts, lasts);
          yield* found.flush(graph, row);
        }
        return;
      }
      const flip = mayReverse && startsFromLast(firsts, lasts, inAnyOrder) ? 1 : 0;
      const ways = new Ways(graph, run.hold(adjacencyOf(graph)), traversal, flip);
      const accepts = asTest(flip === 0 ? lasts : firsts);
      for (const cities of cityRuns(flip === 0 ? firsts : lasts, graph)) {
        found.startAt(cities ?? []);
        while (found.gather(ways, accepts)) yield* found.flush(graph, row);
        yield* found.flush(graph, row);
      }
    });
    const rows = expand(input, environment);
    return filter === null ? rows : filter(rows, environment);
  };
}

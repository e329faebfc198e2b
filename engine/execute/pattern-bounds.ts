import { scaleBetween } from '../metric/scale.js';
import { WaylineError } from '../model/errors.js';
import type { Bound } from '../model/route.js';
import type { Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { boundsByPart, type Goals, type Part, plainCostsTo } from '../search/part-bounds.js';
import type { BoundProgram } from './bound-program.js';
import { admitsAll, cityRuns, type Ends } from './ends.js';
import { borrowGuide, hierarchyOf, networkOf, type Weighed, weigh } from './open-network.js';
import type { ProgramPart, RoadInstruction } from './program.js';

/** A part of up to this many roads is short. */
export const FEW_ROADS = 6;

export function mostRoads({ loop, roads, isPlain }: ProgramPart, { bounds }: BoundProgram): number {
  if (loop === undefined) return 1;
  // A list leaves no choice for bounds to guide.
  if (loop.along) return 0;
  const isNested = !isPlain && bounds.length > 1;
  return isNested ? Infinity : bounds[loop.index].max * roads.length;
}

/**
 * Bounds for a search towards listed targets, in terms of one base: the weights of the pattern's last long part, or a
 * prepared cost below those. `stops` lists the cities of a variable where a seek can. The costs must have been weighed.
 */
export function* patternBounds(
  bound: BoundProgram,
  ranksByCost: boolean,
  soleStart: number,
  targets: readonly number[],
  stops: (name: string) => Task<Ends> | undefined,
  space: Workspace,
): Task<Bound[] | null> {
  const { program, environment, flip } = bound;
  const { graph, run } = environment;
  // Where paths rank by cost, a road without one adds nothing, and has no weights.
  const ranking = new Map<RoadInstruction, Weighed | undefined>();
  for (const road of program.roads) {
    const { choice, weighed } = bound.road(road);
    ranking.set(road, ranksByCost ? weighed : yield* weigh(choice.traversal, null, environment));
  }
  const long = program.parts.findLast((part) => mostRoads(part, bound) > FEW_ROADS && ranking.get(part.roads[0]));
  if (long === undefined) return null;
  const own = ranking.get(long.roads[0]) as Weighed;
  const hierarchy = yield* hierarchyOf(own, environment);
  const pricing = ranksByCost ? bound.road(long.roads[0]).choice.pricing : null;
  const guide = hierarchy ? { hierarchy, base: own } : yield* borrowGuide(own, pricing, environment);
  const base = guide?.base ?? own;
  const inSearchOrder = (weighed: Weighed, road?: RoadInstruction): ReturnType<typeof networkOf> => {
    const network = networkOf(weighed, road ? bound.road(road).choice.arcFilter : null, null, environment);
    return flip === 0 ? network : network.reversed();
  };

  const parts: Part[] = [];
  for (const part of program.parts) {
    let factor = part.roads.length === 0 ? 0 : Infinity;
    for (const road of part.roads) {
      const weighed = ranking.get(road);
      const scale = weighed && (yield* scaleBetween(weighed.metric, base.metric, weighed.flip ^ base.flip));
      factor = Math.min(factor, scale?.factor ?? 0);
    }
    const [road] = part.roads;
    const weighed =
      part.isPlain && !part.loop?.along && mostRoads(part, bound) <= FEW_ROADS ? ranking.get(road) : undefined;
    const { min, max } = part.loop ? bound.bounds[part.loop.index] : { min: 1, max: 1 };
    const short = weighed ? { network: inSearchOrder(weighed, road), min, max } : null;
    parts.push({ factor, short, starts: (most) => fewStarts(part, most) });
  }

  function* fewStarts({ start }: ProgramPart, most: number): Task<readonly number[] | null> {
    const test = start && bound.testOf(start);
    if (start === undefined || test === undefined || admitsAll(test)) return null;
    const seek = stops(start.name);
    const found: number[] = [];
    try {
      for (const cities of cityRuns(seek ? yield* seek : test, graph)) {
        if (found.push(...(cities ?? [])) > most) return null;
        yield;
      }
    } catch (error) {
      // The condition may fail on a city that no match comes to.
      if (error instanceof WaylineError && error.code === 'INVALID_QUERY') return null;
      throw error;
    }
    return found;
  }

  const network = inSearchOrder(base);
  const costsTo = (goals: Goals): Task<Bound> => {
    if (guide === null) return plainCostsTo(network, goals, soleStart, space);
    run.use('HIERARCHY_A_STAR');
    return guide.hierarchy.costsToAny(goals, network.flip, space);
  };
  return yield* boundsByPart(parts, targets, graph.cities.slotCount, costsTo);
}

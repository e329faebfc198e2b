import type { PathValue } from '../expression/values.js';
import { mapStream, type Stream, type Task } from '../runtime/task.js';
import { inWorkspace } from '../runtime/workspace.js';
import type { Spot } from '../search/places.js';
import { rankMatrix } from '../search/rank-matrix.js';
import type { CityTest } from './ends.js';
import { endsOf, type RouteFinder } from './route-finder.js';

/** So many legal routes take about as long, one by one, as building a hierarchy that knows the restrictions. */
const MANY_CELLS = 400;

/** A path's cost, or its length where that ranks it. Infinity for none. */
export function rankOf({ request }: RouteFinder, path: PathValue | undefined): number {
  return path === undefined ? Infinity : request.ranksByCost ? path.cost : path.length;
}

/** The rank of the best path between each two. */
export function* matrixOfRanks(
  finder: RouteFinder,
  sources: readonly Spot[],
  targets: readonly Spot[],
): Task<number[][]> {
  if (sources.length * targets.length >= MANY_CELLS) yield* finder.prepareRestrictions();
  const question = yield* finder.questionFrom(sources);
  const ranks = yield* inWorkspace(finder.environment.run, (space) => rankMatrix(question, sources, targets, space));
  return ranks ?? (yield* matrixOfPaths(finder, sources, targets, (path) => rankOf(finder, path)));
}

export function* matrixOfPaths(
  finder: RouteFinder,
  sources: readonly Spot[],
  targets: readonly Spot[],
  cellOf: (path: PathValue) => number,
): Task<number[][]> {
  if (sources.length * targets.length >= MANY_CELLS) yield* finder.prepareRestrictions();
  const rows: number[][] = [];
  for (const source of sources) {
    const cells = new Map<Spot, number>();
    for (const found of pathsToEach(finder, source, targets)) {
      if (found !== undefined) cells.set(found[0], cellOf(found[1]));
      yield;
    }
    rows.push(targets.map((target) => cells.get(target) ?? Infinity));
  }
  return rows;
}

/** The paths from one spot, each with the target that it leads to. */
export function* pathsToEach(
  finder: RouteFinder,
  source: Spot,
  targets: readonly Spot[] | CityTest,
): Stream<readonly [Spot, PathValue]> {
  const cities =
    typeof targets === 'function' ? targets : [...new Set(targets.filter((spot) => typeof spot === 'number'))];
  if (typeof cities === 'function' || cities.length > 0)
    yield* mapStream(finder.paths(endsOf(source), cities), (path) => [path.target.slot, path] as const);
  for (const place of typeof targets === 'function' ? [] : targets)
    if (typeof place !== 'number')
      yield* mapStream(finder.paths(endsOf(source), place), (path) => [place, path] as const);
}

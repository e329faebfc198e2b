import { CityValue, PathValue } from '../expression/values.js';
import { Batch, Vector } from '../expression/vector.js';
import type { Cities } from '../plan/nodes.js';
import { cityRuns, compileEnd } from './ends.js';
import { forEachRow, type Layout, MIN_BATCH, type Pipe } from './rows.js';

export function compileCities({ city, path }: Cities, { scope, isLive }: Layout): Pipe {
  const endsFor = compileEnd(city, scope);
  const { slot } = scope.require(city.name);
  const pathSlot = path !== undefined && isLive(path) ? scope.require(path).slot : undefined;
  return (input, environment) => {
    let vector: Vector | undefined;
    const expand = forEachRow(function* (given) {
      const { graph } = environment;
      for (const run of cityRuns(yield* endsFor(given, environment), graph)) {
        if (run === undefined) {
          yield;
        } else if (run.length >= MIN_BATCH && pathSlot === undefined) {
          vector ??= new Vector('city');
          vector.codes.set(run);
          yield new Batch(graph, given, new Map([[slot, vector]]), run.length);
        } else {
          for (const found of run) {
            const row = given.slice();
            row[slot] = new CityValue(graph, found);
            if (pathSlot !== undefined) row[pathSlot] = new PathValue(graph, found, [], 0);
            yield row;
          }
        }
      }
    });
    return expand(input, environment);
  };
}

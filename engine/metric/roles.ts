import { type Expression, freeVariables, hiddenName } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import type { Binder } from '../expression/slot-test.js';
import { CityValue, RoadValue, type Row } from '../expression/values.js';
import { Batch, Vector } from '../expression/vector.js';
import type { Graph } from '../graph/graph.js';

/** The names that every expression about one arc is rewritten to use. */
export const ROAD = hiddenName('road');
export const TAIL = hiddenName('tail');
export const HEAD = hiddenName('head');

/** Maps a pattern's variables to ROAD, TAIL and HEAD. */
export type Roles = ReadonlyMap<string, string>;

export function withRoles(scope: Scope): Scope {
  const inner = scope.copy();
  inner.declare(ROAD, 'road');
  inner.declare(TAIL, 'city');
  inner.declare(HEAD, 'city');
  return inner;
}

export function namesCities(expression: Expression): boolean {
  return freeVariables(expression).some((name) => name === TAIL || name === HEAD);
}

// A block is evaluated as soon as it is made, so all share these.
const [roads, tails, heads] = [new Vector('road'), new Vector('city'), new Vector('city')];

/** Puts the arcs on one side of the roads, 0 along them or 1 against, into the roles. Its items are roads. */
export class ArcBinder implements Binder {
  private readonly slot: number;

  constructor(
    private readonly graph: Graph,
    private readonly side: number,
    scope: Scope,
    private readonly withCities: boolean,
  ) {
    this.slot = scope.require(ROAD).slot;
  }

  bind(row: Row, road: number): void {
    const { graph, slot, side } = this;
    row[slot] = new RoadValue(graph, road);
    if (!this.withCities) return;
    row[slot + 1] = new CityValue(graph, graph.registry.ends[2 * road + side]);
    row[slot + 2] = new CityValue(graph, graph.registry.ends[2 * road + 1 - side]);
  }

  block(row: Row, first: number, most: number): Batch {
    const { graph, slot, side } = this;
    const { ends } = graph.registry;
    const count = Math.min(most, graph.roads.slotCount - first);
    const vectors = new Map([[slot, roads.countFrom(first, count)]]);
    if (this.withCities) {
      for (let i = 0; i < count; i++) {
        tails.codes[i] = ends[2 * (first + i) + side];
        heads.codes[i] = ends[2 * (first + i) + 1 - side];
      }
      vectors.set(slot + 1, tails).set(slot + 2, heads);
    }
    return new Batch(graph, row, vectors, count);
  }
}

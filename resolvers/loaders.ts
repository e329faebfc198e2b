import DataLoader from 'dataloader';
import { type Graph, roadsAtCities } from '../engine/graphs.js';
import type { Direction } from '../engine/model.js';

/** One request's batched look-ups in one version of a graph. Keys are slots. */
export class Loaders {
  readonly roadsAt: Readonly<Record<Direction, DataLoader<number, number[]>>>;
  /** Those that have been looked for after an empty answer. */
  readonly checkedNames = {
    city: { label: new Set<string>(), property: new Set<string>() },
    road: { label: new Set<string>(), property: new Set<string>() },
  };

  constructor(graph: Graph) {
    const roadsAt = (direction: Direction): DataLoader<number, number[]> =>
      new DataLoader(async (cities) => roadsAtCities(graph, cities, direction));
    this.roadsAt = { OUTBOUND: roadsAt('OUTBOUND'), INBOUND: roadsAt('INBOUND'), ANY: roadsAt('ANY') };
  }
}

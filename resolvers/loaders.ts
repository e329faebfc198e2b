import DataLoader from 'dataloader';
import { type Graph, roadsAtCities } from '../engine/graphs.js';
import type { Direction } from '../engine/model.js';
import { City } from '../schema/elements.js';

/** One request's batched look-ups in one version of a graph. Keys are slots. */
export class Loaders {
  readonly city: DataLoader<number, City>;
  readonly roadsAt: Readonly<Record<Direction, DataLoader<number, number[]>>>;

  constructor(graph: Graph) {
    this.city = new DataLoader(async (cities) => cities.map((city) => new City(graph, city)));
    const roadsAt = (direction: Direction): DataLoader<number, number[]> =>
      new DataLoader(async (cities) => roadsAtCities(graph, cities, direction));
    this.roadsAt = { OUTBOUND: roadsAt('OUTBOUND'), INBOUND: roadsAt('INBOUND'), ANY: roadsAt('ANY') };
  }
}

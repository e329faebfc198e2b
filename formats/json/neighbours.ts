import { isPlainObject } from '../../engine/graphs.js';
import { type ReadyRow, type Row, rowOrFault } from '../columns/rows.js';
import { BadRow } from '../records.js';
import { flatRow, type Place } from './items.js';
import { neighbourKey } from './outline.js';
import { type Item, idIn } from './values.js';

/** The member of a city's own object that lists its neighbours. */
export function neighbourList(city: Item): string | undefined {
  const lists = (name: string, value: unknown): boolean =>
    /^(?:neighbou?rs|adjacent|adjacency|adjacencies|connections)$/i.test(name)
      ? typeof value === 'object' && value !== null
      : /^(?:roads|edges|links|routes)$/.test(name) &&
        Array.isArray(value) &&
        value.every((each) => /^(?:to|target|destination)$/.test(neighbourKey(each) ?? ''));
  return Object.keys(city).find((name) => lists(name, city[name]));
}

/** The roads of maps from a city to its neighbours, and of lists such as `["a", "b", 3]`. */
export class RoadsWithoutKeys {
  constructor(private readonly weight: string) {}

  /** `value` is a map from neighbours to weights or properties, or a list of neighbours. */
  ofCity(city: string, value: unknown, place: Place): (Row | ReadyRow)[] {
    const { line } = place;
    const itself: ReadyRow = { line, contents: 'roads', add: (sink) => sink.addEnd({ id: city, column: 'from' }) };
    const roads = Array.isArray(value)
      ? value.map((neighbour: unknown) => rowOrFault(line, () => this.toNeighbour(city, neighbour, place)))
      : Object.entries(value ?? {}).flatMap(([to, weights]: [string, unknown]) =>
          (Array.isArray(weights) ? weights : [weights]).map((each) =>
            rowOrFault(line, () => this.road(city, to, each, place)),
          ),
        );
    return [itself, ...roads];
  }

  toNeighbour(city: string, neighbour: unknown, place: Place): Row {
    if (Array.isArray(neighbour)) return this.ofList([city, ...neighbour], place);
    const key = neighbourKey(neighbour);
    if (key === undefined || !isPlainObject(neighbour)) return this.road(city, neighbour, undefined, place);
    const { [key]: to, ...properties } = neighbour;
    return this.road(city, to, properties, place);
  }

  ofList(list: readonly unknown[], place: Place): Row {
    if (list.length < 2 || list.length > 3)
      throw new BadRow('is not two ends and a weight. If this is a matrix, save it as CSV', 'item', list);
    return this.road(list[0], list[1], list[2], place);
  }

  private road(from: unknown, to: unknown, weight: unknown, place: Place): Row {
    const properties = isPlainObject(weight) ? weight : weight === undefined ? {} : { [this.weight]: weight };
    const [first, last] = [idIn(from, 'from'), idIn(to, 'to')];
    // Numbers stay numbers, since they may be places in the list of cities.
    const item = { from: typeof from === 'number' ? from : first, to: typeof to === 'number' ? to : last, properties };
    return flatRow(item, { ...place, contents: 'roads', id: undefined });
  }
}

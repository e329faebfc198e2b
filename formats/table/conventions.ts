import { type Position, returnRoadId } from '../../engine/graphs.js';
import type { Budget } from '../input/budget.js';
import type { ImportOptions } from '../options.js';
import { readWktLine } from '../read/wkt.js';
import { BadRow, type RoadRow } from '../records.js';
import type { DrawnRoad } from '../shape-loader.js';
import { findColumn, type Layout } from './layout.js';
import type { ColumnProfile } from './profile.js';
import { isTelling, squash } from './roles.js';

/** What a well-known tool means by its columns. */
export interface Convention {
  readonly name: string;
  readonly note?: string;
  /** Roles that differ from the usual reading of the headers. */
  readonly roles?: Layout['roles'];
  /** The roads that a row stands for. */
  roads?(road: RoadRow): DrawnRoad[];
}

export function findConvention(
  { headers, contents, roles }: Layout,
  profiles: readonly ColumnProfile[],
  options: ImportOptions,
  budget: Budget,
): Convention | undefined {
  const column = (name: string): number | undefined => findColumn(headers, name);
  const has = (...names: string[]): boolean => names.every((name) => column(name) !== undefined);
  if (headers.some((header) => /^~(?:id|from)$/i.test(header))) return { name: 'Gremlin' };
  if (headers.some((header) => isTelling(header) && /:\s*(?:start[_ ])?id(?:\(.*\))?$/i.test(header)))
    return { name: 'neo4j-admin' };
  if (headers.includes('_label') || headers.includes('_labels')) return { name: 'Wayline' };
  if (contents === 'cities') {
    const isGeographic = (name: string): boolean => profiles[column(name) as number].hasOnly(/^-?1?\d?\d(?:[.,]\d+)?$/);
    if (has('osmid', 'x', 'y') && roles.latitude === undefined && isGeographic('x') && isGeographic('y')) {
      return { name: 'OSMnx', roles: { latitude: column('y'), longitude: column('x') } };
    }
    const isCaption =
      roles.label !== undefined &&
      roles.name === undefined &&
      !options.labelColumn &&
      profiles[roles.label].isMostlyDistinct;
    if (!isCaption || squash(headers[roles.label as number]) !== 'label') return undefined;
    const note = 'Nearly every Label differs, so it was read as the name. --label-column overrides that.';
    return { name: 'Gephi', note, roles: { name: roles.label, label: undefined } };
  }
  if (has('cost', 'reversecost')) return PG_ROUTING;
  if (has('u', 'v', 'key')) return osmnx(options, budget);
  if (has('type') && profiles[column('type') as number].hasOnly(/^(?:un)?directed$/i)) {
    return { ...GEPHI, roles: options.labelColumn ? {} : { label: undefined } };
  }
  return has('twoway') || has('bidirectional') ? TWO_WAY_COLUMN : undefined;
}

/** Removes a property, however its name is spelled, and returns its value. */
function take({ properties }: RoadRow, ...squashedNames: string[]): unknown {
  const name = Object.keys(properties).find((key) => squashedNames.includes(squash(key)));
  if (name === undefined) return undefined;
  const value = properties[name];
  delete properties[name];
  return value;
}

const PG_ROUTING: Convention = {
  name: 'pgRouting',
  note: 'Each row gives a road for `cost` and one back for `reverse_cost`, both as the property `cost`. A negative one means no road.',
  roads(road) {
    const [cost, reverseCost] = [take(road, 'cost'), take(road, 'reversecost')];
    if (typeof cost !== 'number') throw new BadRow('is not a number', 'cost', cost ?? '');
    const back = {
      ...road,
      id: returnRoadId(road.id),
      from: road.to,
      to: road.from,
      properties: { ...road.properties, cost: reverseCost },
    };
    const hasBack = typeof reverseCost === 'number' && reverseCost >= 0;
    return [...(cost >= 0 ? [{ ...road, properties: { ...road.properties, cost } }] : []), ...(hasBack ? [back] : [])];
  },
};

const GEPHI: Convention = {
  name: 'Gephi',
  note: 'A row of the Type Undirected gives a road each way.',
  roads: (road) => [{ ...road, isTwoWay: /^undirected$/i.test(String(take(road, 'type'))) }],
};

const TWO_WAY_COLUMN: Convention = {
  name: '',
  note: 'A row whose two-way column is true gives a road each way.',
  roads(road) {
    const value = String(take(road, 'twoway', 'bidirectional') ?? 'no');
    if (!/^(?:true|yes|y|1|false|no|n|0)$/i.test(value)) throw new BadRow('is not true or false', 'two-way', value);
    return [{ ...road, isTwoWay: /^[ty1]/i.test(value) }];
  },
};

const osmnx = (options: ImportOptions, budget: Budget): Convention => ({
  name: 'OSMnx',
  note: "A road's id is u-v-key, and a geometry in degrees is its shape. Cities that are made from the roads get their coordinates from the geometry.",
  roads(road) {
    const { geometry, key } = road.properties;
    const points = readWktLine(geometry, budget);
    const at = (point: Position | undefined): Record<string, number> | undefined =>
      point && { latitude: point[1], longitude: point[0] };
    const [from, to] = [
      { ...road.from, properties: at(points?.[0]) },
      { ...road.to, properties: at(points?.at(-1)) },
    ];
    const line = options.columnType?.some((text) => /^geometry=string$/i.test(text)) ? undefined : points;
    return [{ ...road, id: road.id ?? `${from.id}-${to.id}-${key ?? 0}`, from, to, line }];
  },
});

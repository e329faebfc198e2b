import type { Position } from '../../engine/graphs.js';
import type { ColumnRole } from '../options.js';
import { readWktLine } from '../read/wkt.js';
import type { Contents, RoadRow } from '../records.js';
import { columnNames } from './headers.js';
import { isOwnTable } from './layout.js';
import { spelledColumn } from './roles.js';
import type { Columns, Survey } from './survey.js';

/** What a well-known tool means by its columns. */
export interface Convention {
  readonly name: string;
  readonly note?: string;
  /** The spellings of the columns whose roles differ from the usual reading. Null takes a role away. */
  readonly roles?: Partial<Record<ColumnRole, string | null>>;
  /** It writes each road as it is stored, so no column of the user's changes a direction. */
  readonly isDump?: boolean;
  readonly listsBothWays?: boolean;
  road?(road: RoadRow): RoadRow;
}

export function findConvention(survey: Survey, contents: Contents): Convention | undefined {
  const { source } = survey;
  const { header } = source;
  const columns = survey.columns[contents];
  if (header !== undefined) {
    if (source.summary.format.startsWith('APOC')) return { name: 'APOC', isDump: true };
    if (isOwnTable(header)) return { name: 'Wayline', isDump: true };
    if (header.names.some((name) => /^~(?:id|from)$/i.test(name))) return { name: 'Gremlin', isDump: true };
    if (columnNames(header.names).some(({ mark, type }) => type !== undefined && (mark === 'id' || mark === 'from')))
      return { name: 'neo4j-admin', isDump: true };
  }
  if (columns.typing === 'stored') return { name: '', isDump: true };
  return contents === 'cities' ? cityConvention(survey, columns) : roadConvention(survey, columns);
}

function cityConvention({ source, setting: { options } }: Survey, columns: Columns): Convention | undefined {
  const names = [...columns.spellings.values()];
  const lacks = (role: ColumnRole): boolean =>
    options[`${role}Column`] === undefined && spelledColumn(names, role, 'cities') === undefined;
  const isWithin = (spelling: string, degrees: number): boolean => {
    const profile = columns.profile(spelling);
    return profile?.isNumeric === true && profile.largest <= degrees;
  };
  const axes = [
    ['x', 'y'],
    ['xcoord', 'ycoord'],
  ].find(([x, y]) => !columns.isPlaced && lacks('latitude') && isWithin(x, 180) && isWithin(y, 90));
  if (axes !== undefined && (source.isGeographic ?? columns.has('osmid')))
    return { name: 'OSMnx', roles: { longitude: axes[0], latitude: axes[1] } };
  // Two cities with two labels prove little where a key may well be meant as a label.
  const isCaption = columns.profile('label')?.isMostlyDistinct(source.header === undefined ? 3 : 2);
  if (isCaption && lacks('name') && !columns.has('labels') && !options.labelColumn) {
    const note = 'Nearly every label differs, so it was read as the name. --label-column overrides that.';
    return { name: source.header === undefined ? '' : 'Gephi', note, roles: { name: 'label', label: null } };
  }
  if (axes === undefined) return undefined;
  const [x, y] = axes.map((axis) => columns.spellings.get(axis));
  return {
    name: '',
    note: `${x} and ${y} were not taken as a position. If they are degrees, use --longitude-column and --latitude-column.`,
  };
}

function roadConvention(survey: Survey, columns: Columns): Convention | undefined {
  const { source, setting } = survey;
  if (columns.has('cost', 'reversecost')) return { name: 'pgRouting' };
  if (columns.has('u', 'v', 'key') && source.header !== undefined) return osmnxTable(survey);
  const isOfOsmnx = columns.has('osmid') && (columns.has('reversed') || columns.has('key') || source.isGeographic);
  if (isOfOsmnx || columns.has('u', 'v', 'key') || columns.typing === 'untyped')
    return { name: 'OSMnx', listsBothWays: true };
  if (source.header !== undefined && columns.profile('type')?.hasOnly(/^(?:(?:un)?directed|mutual)$/i))
    return { name: 'Gephi', roles: setting.options.labelColumn ? {} : { label: null } };
  return undefined;
}

const osmnxTable = ({ source, setting: { options } }: Survey): Convention => ({
  name: 'OSMnx',
  note: "A road's id is u-v-key, and a geometry in degrees is its shape. Cities that are made from the roads get their coordinates from the geometry.",
  listsBothWays: true,
  road(road) {
    const { geometry, key } = road.properties;
    const points = readWktLine(geometry, source.budget);
    const at = (point: Position | undefined): Record<string, number> | undefined =>
      point && { latitude: point[1], longitude: point[0] };
    const [from, to] = [
      { ...road.from, properties: at(points?.[0]) },
      { ...road.to, properties: at(points?.at(-1)) },
    ];
    const line = options.columnType?.some((text) => /^geometry=string$/i.test(text)) ? undefined : points;
    return { ...road, id: road.id ?? `${from.id}-${to.id}-${key ?? 0}`, from, to, line };
  },
});

import type { ColumnRole } from '../options.js';
import type { Contents } from '../records.js';
import { endColumns, type Reach } from './ends.js';
import { columnNames, squash } from './headers.js';

/** Spellings of the roles other than the ends, the most telling first. */
const SPELLINGS: Readonly<Record<Contents, Partial<Record<ColumnRole, readonly string[]>>>> = {
  cities: {
    id: ['id', 'cityid', 'nodeid', 'vertexid', 'osmid', 'stopid', 'key'],
    name: ['name', 'cityname', 'nodename', 'stopname'],
    label: ['labels', 'label'],
    latitude: ['latitude', 'lat', 'stoplat', 'latitudedeg'],
    longitude: ['longitude', 'lon', 'lng', 'long', 'stoplon', 'longitudedeg'],
  },
  roads: {
    id: ['id', 'roadid', 'edgeid', 'linkid', 'gid'],
    label: ['label', 'reltype', 'relationshiptype', 'edgetype', 'edgelabel'],
  },
};

/** What serves as a city's id where it has no other. */
// biome-ignore format: a word list
const CODES = ['iata', 'iatacode', 'code', 'icao', 'ident', 'node', 'stationid', 'stationcode', 'airportid', 'airportcode', 'placeid'];
/** What serves as its name. */
// biome-ignore format: a word list
const CAPTIONS = ['stationname', 'airportname', 'placename', 'townname', 'displayname', 'caption', 'title', 'desc', 'city'];

function firstSpelled(spellings: readonly string[], wanted: readonly string[] = []): number | undefined {
  return wanted.map((spelling) => spellings.indexOf(spelling)).find((index) => index >= 0);
}

const spellingsOf = (headers: readonly string[]): string[] => columnNames(headers).map(({ spelling }) => spelling);

export function markedColumn(headers: readonly string[], role: ColumnRole): number | undefined {
  const index = columnNames(headers).findIndex(({ mark }) => mark === role);
  return index < 0 ? undefined : index;
}

/** `name:en` serves where there is no `name`. */
export function spelledColumn(headers: readonly string[], role: ColumnRole, contents: Contents): number | undefined {
  const wanted = SPELLINGS[contents][role];
  const beforeColon = (): string[] => headers.map((header) => squash(header.replace(/:.*/s, '')));
  return (
    firstSpelled(spellingsOf(headers), wanted) ??
    (headers.some((header) => header.includes(':')) ? firstSpelled(beforeColon(), wanted) : undefined)
  );
}

export const codeColumn = (headers: readonly string[]): number | undefined => firstSpelled(spellingsOf(headers), CODES);

export const captionColumn = (headers: readonly string[]): number | undefined =>
  firstSpelled(spellingsOf(headers), CAPTIONS);

export function hasPosition(headers: readonly string[]): boolean {
  return (['latitude', 'longitude'] as const).every((role) => spelledColumn(headers, role, 'cities') !== undefined);
}

/** What a row would make the table hold, if it is a header with known names. */
export function namesRoles(headers: readonly string[], reach: Reach = 'any'): Contents | undefined {
  const has = (role: ColumnRole): boolean =>
    (markedColumn(headers, role) ?? spelledColumn(headers, role, 'cities')) !== undefined;
  const isPlaced = hasPosition(headers);
  const isLikeCities = isPlaced || has('id') || has('name');
  // What has a name and no length is a city, even with a port1 and a port2.
  const isMeasured = spellingsOf(headers).some((spelling) =>
    /dist|length|time|minutes|cost|weight|^km$/.test(spelling),
  );
  const furthest = isPlaced || (has('name') && !isMeasured) ? 'usual' : isLikeCities ? 'places' : 'any';
  if (endColumns(headers, furthest === 'usual' || reach === 'any' ? furthest : reach).length > 0) return 'roads';
  return isLikeCities || (reach !== 'usual' && codeColumn(headers) !== undefined) ? 'cities' : undefined;
}

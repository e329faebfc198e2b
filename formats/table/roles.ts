import type { ColumnRole } from '../options.js';
import type { Contents } from '../records.js';

/** Letters and digits only, so that "From ID", "from_id" and "fromId" are one spelling. */
export const squash = (header: string): string => header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** Headers by which a format itself marks a role: Gremlin's, neo4j-admin's, ArangoDB's and Wayline's own. */
const MARKS: Partial<Record<ColumnRole, RegExp>> = {
  id: /^(?:~id|_id|.*:\s*id(?:\(.*\))?)$/i,
  from: /^(?:~from|_from|.*:\s*start[_ ]id(?:\(.*\))?)$/i,
  to: /^(?:~to|_to|.*:\s*end[_ ]id(?:\(.*\))?)$/i,
  label: /^(?:~label|_labels?|.*:\s*(?:label|type))$/i,
};

const END_PAIRS = [
  ['from', 'to'],
  ['source', 'target'],
  ['source', 'destination'],
  ['origin', 'destination'],
  ['origin', 'dest'],
  ['src', 'dst'],
  ['src', 'dest'],
  ['u', 'v'],
  ['start', 'end'],
  ['tail', 'head'],
];
/** Endings of the two end columns, the most telling first. */
const END_SUFFIXES = [
  /^(?:|id|nodeid|cityid|vertexid|key)$/,
  /^(?:node|city|vertex|code|stop|stopid|station|stationid|airport|airportid|place)$/,
  /^name$/,
];
const NUMBERED_ENDS = /^(node|city|id|vertex)([12ab])$/;

/** Spellings of the other roles, the most telling first. */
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

const indexesOf = (headers: readonly string[], test: (header: string) => boolean): number[] =>
  headers.flatMap((header, index) => (test(header) ? [index] : []));

export function markedColumn(headers: readonly string[], role: ColumnRole): number | undefined {
  return indexesOf(headers, (header) => MARKS[role]?.test(header) === true)[0];
}

/** The best pairs of columns for a road's two ends. More than one means that the choice is the user's. */
export function endColumns(headers: readonly string[]): [number, number][] {
  const [from, to] = [markedColumn(headers, 'from'), markedColumn(headers, 'to')];
  if (from !== undefined && to !== undefined) return [[from, to]];
  const names = headers.map((header) => squash(header.replace(/:.*/, '')));
  const pairsWith = (partnerOf: (name: string) => string[]): [number, number][] =>
    names.flatMap((name, index) =>
      partnerOf(name).flatMap((partner) =>
        names.includes(partner) ? [[index, names.indexOf(partner)] as [number, number]] : [],
      ),
    );
  // OSMnx keeps other columns named from and to beside its own.
  if (['u', 'v', 'key'].every((name) => names.includes(name))) return [[names.indexOf('u'), names.indexOf('v')]];
  for (const suffix of END_SUFFIXES) {
    const pairs = pairsWith((name) =>
      END_PAIRS.flatMap(([first, second]) =>
        name.startsWith(first) && suffix.test(name.slice(first.length)) ? [second + name.slice(first.length)] : [],
      ),
    );
    // Beside another pair, start and end are more likely times.
    const telling = pairs.filter(([index]) => names[index] !== 'start');
    if (pairs.length > 0) return telling.length > 0 ? telling : pairs;
  }
  return pairsWith((name) => {
    const [, stem, mark] = NUMBERED_ENDS.exec(name) ?? [];
    return mark === '1' || mark === 'a' ? [stem + (mark === '1' ? '2' : 'b')] : [];
  });
}

/** Columns whose names only hint at an end. */
export function hintedColumns(headers: readonly string[], role: 'from' | 'to'): string[] {
  const words = END_PAIRS.map((pair) => pair[role === 'from' ? 0 : 1]);
  return headers.filter((header) =>
    header
      .toLowerCase()
      .split(/[^a-z]+/)
      .some((word) => words.includes(word)),
  );
}

export function spelledColumn(headers: readonly string[], role: ColumnRole, contents: Contents): number | undefined {
  const names = headers.map((header) => squash(header.replace(/:.*/, '')));
  return SPELLINGS[contents][role]?.map((spelling) => names.indexOf(spelling)).find((index) => index >= 0);
}

/** What a row would make the table hold, if it is a header with known names. */
export function namesRoles(headers: readonly string[]): Contents | undefined {
  if (endColumns(headers).length > 0) return 'roads';
  const has = (role: ColumnRole): boolean =>
    (markedColumn(headers, role) ?? spelledColumn(headers, role, 'cities')) !== undefined;
  return has('id') || has('name') || (has('latitude') && has('longitude')) ? 'cities' : undefined;
}

import type { ColumnRole } from '../options.js';
import type { Contents } from '../records.js';

/** A longer header says nothing about its role or type. Some of the patterns would take quadratic time over it. */
export const isTelling = (header: string): boolean => header.length <= 256;

/** Letters and digits only, so that "From ID", "from_id" and "fromId" are one spelling. */
export const squash = (header: string): string =>
  isTelling(header) ? header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '') : header;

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
const MAY_BE_END = new RegExp(`^(?:${END_PAIRS.flat().join('|')})|${NUMBERED_ENDS.source}`);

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

export function markedColumn(headers: readonly string[], role: ColumnRole): number | undefined {
  const index = headers.findIndex((header) => isTelling(header) && MARKS[role]?.test(header) === true);
  return index < 0 ? undefined : index;
}

const knownNames = new WeakMap<readonly string[], string[]>();

function namesOf(headers: readonly string[]): string[] {
  const names = knownNames.get(headers) ?? headers.map((header) => squash(header.replace(/:.*/, '')));
  // Remembering is slower than a few names are.
  if (headers.length > 64) knownNames.set(headers, names);
  return names;
}

/** The best pairs of columns for a road's two ends. More than one means that the choice is the user's. */
export function endColumns(headers: readonly string[]): [number, number][] {
  const [from, to] = [markedColumn(headers, 'from'), markedColumn(headers, 'to')];
  if (from !== undefined && to !== undefined) return [[from, to]];
  const names = namesOf(headers);
  const firstOf = new Map<string, number>();
  for (const [index, name] of names.entries())
    if (MAY_BE_END.test(name) && !firstOf.has(name)) firstOf.set(name, index);
  const pairsWith = (partnerOf: (name: string) => string[]): [number, number][] =>
    names.flatMap((name, index) =>
      (firstOf.has(name) ? partnerOf(name) : []).flatMap((partner) =>
        firstOf.has(partner) ? [[index, firstOf.get(partner)] as [number, number]] : [],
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
  return headers.filter(isTelling).filter((header) =>
    header
      .toLowerCase()
      .split(/[^a-z]+/)
      .some((word) => words.includes(word)),
  );
}

export function spelledColumn(headers: readonly string[], role: ColumnRole, contents: Contents): number | undefined {
  const names = namesOf(headers);
  return SPELLINGS[contents][role]?.map((spelling) => names.indexOf(spelling)).find((index) => index >= 0);
}

/** What a row would make the table hold, if it is a header with known names. */
export function namesRoles(headers: readonly string[]): Contents | undefined {
  if (endColumns(headers).length > 0) return 'roads';
  const has = (role: ColumnRole): boolean =>
    (markedColumn(headers, role) ?? spelledColumn(headers, role, 'cities')) !== undefined;
  return has('id') || has('name') || (has('latitude') && has('longitude')) ? 'cities' : undefined;
}

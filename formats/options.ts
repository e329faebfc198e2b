import type { Contents } from './records.js';

export const COLUMN_ROLES = ['id', 'from', 'to', 'name', 'label', 'latitude', 'longitude'] as const;
export type ColumnRole = (typeof COLUMN_ROLES)[number];

// biome-ignore format: a word list
export const FORMATS = [
  'csv', 'edge-list', 'matrix', 'adjacency', 'dimacs', 'tntp', 'json', 'graphml', 'gexf', 'gml', 'xlsx', 'script', 'osm',
] as const;
export type Format = (typeof FORMATS)[number];

export const PROFILE_NAMES = ['car', 'bike', 'foot'] as const;
export type ProfileName = (typeof PROFILE_NAMES)[number];

export const COLUMN_TYPES = ['string', 'number', 'boolean', 'duration', 'ignore'] as const;
export type DeclaredType = (typeof COLUMN_TYPES)[number];

/** Each of these overrides a guess. Columns go by their header, or by their number from 1. */
export type ImportOptions = Partial<Record<`${ColumnRole}Column`, string>> & {
  readonly graph?: string;
  readonly append?: boolean;
  readonly replace?: boolean;
  readonly dryRun?: boolean;
  readonly skipInvalid?: boolean;
  readonly format?: Format;
  readonly profile?: ProfileName;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly decimal?: 'point' | 'comma';
  /** The line of the header; 0 for none. */
  readonly headerLine?: number;
  /** `name=type` for each column. */
  readonly columnType?: readonly string[];
  readonly keepNames?: boolean;
  readonly sheet?: string;
  readonly twoWay?: boolean;
  readonly oneWay?: boolean;
  readonly joinEndsOnly?: boolean;
  readonly createCities?: boolean;
  readonly cityLabel?: string;
  readonly roadLabel?: string;
  readonly weightProperty?: string;
  /** For each file, once decompressed. */
  readonly maxMegabytes?: number;
};

export const DEFAULT_MAX_MEGABYTES = 8192;

const SCOPE = /^(cities|roads):(?=.)/s;

export const withoutScope = (column: string): string => column.replace(SCOPE, '');

const scoped = new WeakMap<ImportOptions, Partial<Record<Contents, ImportOptions>>>();

/** A column may be written `cities:2` or `roads:type`, so that its flag leaves the other kind alone. */
export function optionsFor(contents: Contents, options: ImportOptions): ImportOptions {
  const known = scoped.get(options) ?? {};
  if (known[contents] !== undefined) return known[contents];
  const applies = (column: string | undefined): column is string =>
    column !== undefined && (SCOPE.exec(column)?.[1] ?? contents) === contents;
  const columns = COLUMN_ROLES.map((role) => {
    const column = options[`${role}Column`];
    return [`${role}Column`, applies(column) ? withoutScope(column) : undefined];
  });
  const columnType = (options.columnType ?? []).filter(applies).map(withoutScope);
  const made: ImportOptions = { ...options, ...Object.fromEntries(columns), columnType };
  scoped.set(options, { ...known, [contents]: made });
  return made;
}

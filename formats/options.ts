export const COLUMN_ROLES = ['id', 'from', 'to', 'name', 'label', 'latitude', 'longitude'] as const;
export type ColumnRole = (typeof COLUMN_ROLES)[number];

export const FORMATS = ['csv', 'edge-list', 'dimacs', 'json', 'graphml', 'xlsx', 'script', 'osm'] as const;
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
  readonly createCities?: boolean;
  readonly cityLabel?: string;
  readonly roadLabel?: string;
  readonly weightProperty?: string;
  /** For each file, once decompressed. */
  readonly maxMegabytes?: number;
};

export const DEFAULT_MAX_MEGABYTES = 8192;

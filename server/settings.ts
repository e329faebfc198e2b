import { DEFAULT_LIMITS, type Limits, PREPARER_DEFAULTS, shareOfHeap } from '../engine/model.js';
import { DEFAULT_REQUEST_LIMITS, type RequestLimits } from '../resolvers/request-limits.js';
import { DEFAULT_LOG_LENGTH } from '../store/change-log.js';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

/** Everything that configures a server. Each has a flag and an environment variable of the same name. */
export interface Settings extends Limits, RequestLimits {
  /** A SQLite file, or a postgres:// URL. */
  readonly database: string;
  readonly host: string;
  readonly port: number;
  readonly demo: boolean;
  readonly federation: boolean;
  /** A template with {z}, {x} and {y} for the explorer's background. Empty for none. */
  readonly tileUrl: string;
  readonly tileCredit: string;
  readonly readTokens: readonly string[];
  readonly writeTokens: readonly string[];
  readonly allowAnonymous: boolean;
  readonly allowedOrigins: readonly string[];
  readonly allowedHosts: readonly string[];
  readonly maxBodyMegabytes: number;
  readonly maxResponseMegabytes: number;
  readonly maxUploadMegabytes: number;
  readonly maxSubscriptions: number;
  readonly maxPreparedCosts: number;
  readonly autoPrepareCities: number;
  readonly logLength: number;
  readonly slowQueryMs: number;
  readonly logLevel: (typeof LOG_LEVELS)[number];
}

export const DEFAULT_SETTINGS: Settings = {
  ...DEFAULT_LIMITS,
  ...DEFAULT_REQUEST_LIMITS,
  ...PREPARER_DEFAULTS,
  database: 'wayline.db',
  host: '127.0.0.1',
  port: 4000,
  demo: false,
  federation: false,
  tileUrl: '',
  tileCredit: '',
  readTokens: [],
  writeTokens: [],
  allowAnonymous: false,
  allowedOrigins: ['https://studio.apollographql.com', 'https://sandbox.embed.apollographql.com', 'localhost'],
  allowedHosts: [],
  maxBodyMegabytes: shareOfHeap(1 / 25, 32),
  maxResponseMegabytes: shareOfHeap(1 / 4, 512),
  maxUploadMegabytes: 256,
  maxSubscriptions: 1000,
  logLength: DEFAULT_LOG_LENGTH,
  slowQueryMs: 1000,
  logLevel: 'info',
};

export type NumericSetting = { [Name in keyof Settings]: Settings[Name] extends number ? Name : never }[keyof Settings];

export const NUMERIC_SETTINGS: Readonly<Record<NumericSetting, string>> = {
  port: 'the port; 0 picks a free one',
  timeoutMs: 'time for the queries and statements of one request',
  maxSearchMegabytes: 'working memory of one query',
  maxTotalSearchMegabytes: 'working memory of all running queries together',
  maxConcurrentSearches: 'searches that run longer than a few milliseconds, at once',
  maxResults: 'paths or rows in one result',
  maxResultElements: 'cities, roads and values in one result',
  maxMatrixCells: 'cells of one matrix',
  maxQueryLength: 'characters of GQL, Cypher or AQL text',
  maxNesting: 'nested brackets in that text',
  maxDepth: 'nesting of GraphQL fields',
  maxAliases: 'aliases in a GraphQL operation',
  maxFields: 'fields in a GraphQL operation, with fragments spread',
  maxResolvedFields: 'fields resolved for one request; an id in a list counts an eighth',
  maxBodyMegabytes: 'size of a GraphQL request',
  maxResponseMegabytes: 'size of a GraphQL response',
  maxUploadMegabytes: 'size of an upload; each file may decompress to four times this',
  maxSubscriptions: 'live subscriptions',
  maxPreparedCosts: 'hierarchies kept for each large graph',
  autoPrepareCities: 'graphs with this many cities get a hierarchy without being asked',
  logLength: 'commits kept in the change log for other processes to follow',
  slowQueryMs: 'queries that take longer are logged',
};

export function checkNumber(name: NumericSetting, value: number): string | undefined {
  const [lowest, highest] = name === 'port' ? [0, 65_535] : [name === 'slowQueryMs' ? 0 : 1, 2 ** 31 - 1];
  return Number.isInteger(value) && value >= lowest && value <= highest
    ? undefined
    : `must be a whole number from ${lowest} to ${highest}`;
}

import type { Migration } from 'kysely';
import * as graphs from './0001-graphs.js';
import * as snapshots from './0002-snapshots.js';
import * as preparedCosts from './0003-prepared-costs.js';
import * as restrictions from './0004-restrictions.js';

/** Applied in the order of their names. A released migration is never edited, and imports no application code. */
export const MIGRATIONS: Readonly<Record<string, Migration>> = {
  '0001-graphs': graphs,
  '0002-snapshots': snapshots,
  '0003-prepared-costs': preparedCosts,
  '0004-restrictions': restrictions,
};

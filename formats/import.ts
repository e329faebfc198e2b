import type { Engine } from '../engine/engine.js';
import { DEFAULT_GRAPH, Transaction } from '../engine/graphs.js';
import { limitFlag, quote, WaylineError } from '../engine/model.js';
import type { Database } from '../store/database.js';
import { inspect } from './detect.js';
import { InputFile, type ReadProgress } from './input/input-file.js';
import { COLUMN_ROLES, DEFAULT_MAX_MEGABYTES, type ImportOptions } from './options.js';
import type { MapFile } from './osm/elements.js';
import { mapParts } from './osm/map-parts.js';
import type { Contents, Part } from './records.js';
import { describeProblems, type ImportReport } from './report.js';
import { ShapeLoader } from './shape-loader.js';
import { findColumn } from './table/layout.js';

export interface Source {
  readonly path: string;
  /** What messages call it. */
  readonly name: string;
  /** What the user said it holds. */
  readonly contents?: Contents | undefined;
}

export interface ImportHooks {
  readonly onProgress?: ReadProgress | undefined;
  /** Queries share the thread, and the size was set for the server. */
  readonly isUpload?: boolean | undefined;
}

/** Imports the files as one transaction. */
export async function importFiles(
  database: Database,
  engine: Engine,
  sources: readonly Source[],
  options: ImportOptions,
  { onProgress, isUpload = false }: ImportHooks = {},
): Promise<ImportReport> {
  if (options.append && options.replace)
    throw new WaylineError('BAD_USER_INPUT', 'Choose one of --append and --replace.');
  if (options.twoWay && options.oneWay)
    throw new WaylineError('BAD_USER_INPUT', 'Choose one of --two-way and --one-way.');
  const settings = { maxMegabytes: options.maxMegabytes ?? DEFAULT_MAX_MEGABYTES, isUpload, onProgress };
  const parts: Part[] = [];
  const maps: MapFile[] = [];
  for (const { path, name, contents } of sources) {
    const found = await inspect(await InputFile.open(path, name, settings), contents, options);
    if (Array.isArray(found)) parts.push(...found);
    else maps.push(found);
  }
  if (maps.length > 0) parts.unshift(...mapParts(maps, options));
  else if (options.profile !== undefined)
    throw new WaylineError('BAD_USER_INPUT', '--profile is for OpenStreetMap files, and none is given. Leave it out.');
  requireNamedColumns(parts, options);

  let total = 0;
  const load = async (transaction: Transaction): Promise<ImportReport> => {
    const loader = new ShapeLoader(transaction, options, async (script, graph) =>
      engine.executeParsed(transaction, script, graph, engine.startRun()),
    );
    for (const step of ['readCities', 'readRoads', 'readRestrictions'] as const) {
      for (const part of parts) {
        loader.file = part.summary.file;
        loader.part = part;
        await part[step]?.(loader);
      }
    }
    const { problems, problemCount, citiesFromEnds } = loader;
    if (problemCount > 0 && !options.skipInvalid) {
      const advice = 'Nothing was imported. Correct them, or use --skip-invalid to import the rest.';
      throw new WaylineError(
        'BAD_USER_INPUT',
        `${problemCount} row(s) cannot be imported:\n${describeProblems(problems, problemCount)}\n${advice}`,
      );
    }
    const { before, after } = await loader.finish();
    const { citiesInserted, roadsInserted, citiesUpdated, roadsUpdated } = transaction.counts;
    if (problemCount > 0 && after === before) {
      throw new WaylineError(
        'BAD_USER_INPUT',
        `No row can be imported:\n${describeProblems(problems, problemCount)}\nNothing was changed.`,
      );
    }
    total = citiesInserted + roadsInserted + citiesUpdated + roadsUpdated;
    return {
      graph: after.name,
      isDryRun: options.dryRun === true,
      files: parts.map(({ summary }) => summary),
      ...{ citiesInserted, citiesFromEnds, roadsInserted, citiesUpdated, roadsUpdated },
      ...{ cityCount: after.cities.count, roadCount: after.roads.count, skippedCount: problemCount, skipped: problems },
    };
  };
  if (options.dryRun) {
    const trial = new Transaction(database.catalog);
    return load(trial).finally(() => trial.close());
  }
  return (await database.write(options.graph ?? DEFAULT_GRAPH, load, (rows) => onProgress?.('saving', rows / total)))
    .result;
}

/** A flag serves whichever file has the column, so only one that fits no file is a mistake. */
function requireNamedColumns(parts: readonly Part[], options: ImportOptions): void {
  const tables = parts.map(({ summary }) => summary.columns.map(({ header }) => header));
  if (tables.some((headers) => headers.length === 0)) return;
  const named = [
    ...COLUMN_ROLES.map((role) => [limitFlag(`${role}Column`), options[`${role}Column`]]),
    ...(options.columnType ?? []).map((text) => ['--column-type', text.replace(/=\w+$/, '')]),
  ];
  for (const [flag, name] of named) {
    if (name === undefined || name === 'none' || tables.some((headers) => findColumn(headers, name) !== undefined))
      continue;
    throw new WaylineError(
      'BAD_USER_INPUT',
      `${flag}: no file has a column ${quote(name)}. They have ${tables.flat().map(quote).join(', ')}.`,
    );
  }
}

import type { Engine } from '../engine/engine.js';
import { DEFAULT_GRAPH, type Graph, halvesLeft, Transaction } from '../engine/graphs.js';
import { limitFlag, quote, WaylineError } from '../engine/model.js';
import type { Database } from '../store/database.js';
import { findColumn } from './columns/headers.js';
import { listed } from './columns/layout.js';
import { inspect } from './detect.js';
import { healthOf } from './health.js';
import { InputFile, type ReadProgress } from './input/input-file.js';
import { paced } from './input/pace.js';
import { Junctions } from './json/junctions.js';
import { COLUMN_ROLES, DEFAULT_MAX_MEGABYTES, type ImportOptions, withoutScope } from './options.js';
import type { MapFile } from './osm/elements.js';
import { mapParts } from './osm/map-parts.js';
import type { Company, Contents, Part } from './records.js';
import { describeProblems, type ImportReport } from './report.js';
import { ShapeLoader } from './shape-loader.js';
import { twinWarnings } from './twin-ids.js';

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
  const junctions = new Junctions();
  for (const { path, name, contents } of sources) {
    const setting = { options, stated: contents, hasCompany: sources.length > 1 };
    const found = await inspect(await InputFile.open(path, name, settings), setting, junctions);
    if (Array.isArray(found)) parts.push(...found);
    else maps.push(found);
  }
  if (maps.length > 0) parts.unshift(...mapParts(maps, options));
  else if (options.profile !== undefined)
    throw new WaylineError('BAD_USER_INPUT', '--profile is for OpenStreetMap files, and none is given. Leave it out.');
  const flagWarnings = checkNamedColumns(parts, options);
  const company = companyOf(
    parts,
    options.replace ? undefined : database.catalog.graphs.get(options.graph ?? DEFAULT_GRAPH),
  );
  for (const part of parts) await part.settle?.(company);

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
    const warnings = [...flagWarnings, ...(await paced(twinWarnings(after.cities)))];
    const halves = await paced(
      halvesLeft(
        before,
        after,
        loader.replacedRoads.filter((road) => after.roads.has(road)),
      ),
    );
    if (halves.length > 0) {
      const example = halves[0].map(quote).join(' without ');
      warnings.push(
        `${halves.length} road(s) were replaced without their other half, such as ${example}. --two-way replaces both.`,
      );
    }
    if (loader.spaces.hasQualified)
      warnings.push('Some ids occur in two id spaces. The later cities have ids such as "Space:id".');
    return {
      graph: after.name,
      isDryRun: options.dryRun === true,
      files: parts.map(({ summary }) => summary),
      ...{ citiesInserted, citiesFromEnds, roadsInserted, citiesUpdated, roadsUpdated },
      ...{ cityCount: after.cities.count, roadCount: after.roads.count, skippedCount: problemCount, skipped: problems },
      warnings,
      health: await paced(healthOf(after)),
    };
  };
  if (options.dryRun) {
    const trial = new Transaction(database.catalog);
    return load(trial).finally(() => trial.close());
  }
  return (await database.write(options.graph ?? DEFAULT_GRAPH, load, (rows) => onProgress?.('saving', rows / total)))
    .result;
}

function companyOf(parts: readonly Part[], graph: Graph | undefined): Company {
  const ends = parts.flatMap(({ outline }) => [...(outline?.ends ?? [])]);
  return {
    ends: new Set(ends.filter((id) => graph === undefined || graph.cities.find(id) < 0)),
    cityHeaders: parts.flatMap(({ outline }) => (outline?.cities ? [outline.cities] : [])),
    cityPartCount: parts.filter(({ outline, readCities }) => outline?.hasCities ?? readCities).length,
  };
}

/** A flag serves whichever file has the column, so only one that fits no file is a mistake. Items may just lack it. */
function checkNamedColumns(parts: readonly Part[], options: ImportOptions): string[] {
  if (parts.some(({ outline }) => (outline?.cities ?? outline?.roads) === undefined)) return [];
  const warnings: string[] = [];
  const headersOf = (kinds: readonly Contents[]): (readonly string[])[] =>
    parts.flatMap(({ outline }) => kinds.flatMap((kind) => (outline?.[kind] ? [outline[kind]] : [])));
  const named = [
    ...COLUMN_ROLES.map((role) => [limitFlag(`${role}Column`), options[`${role}Column`]]),
    ...(options.columnType ?? []).map((text) => ['--column-type', text.replace(/=\w+$/, '')]),
  ];
  const tables = headersOf(['cities', 'roads']);
  for (const [flag, name] of named) {
    if (name === undefined || withoutScope(name) === 'none') continue;
    if (!tables.some((headers) => findColumn(headers, withoutScope(name)) !== undefined)) {
      const problem = `no file has a column ${quote(name)}. They have ${listed(tables.flat())}.`;
      if (parts.every(({ outline }) => outline?.isTable))
        throw new WaylineError('BAD_USER_INPUT', `${flag}: ${problem}`);
      warnings.push(`${flag}: ${problem}`);
    }
    const isForCities = /^--(?:name|latitude|longitude)-/.test(flag as string) && /^\d+$/.test(name);
    if (isForCities && parts.length > 1 && headersOf(['cities']).length === 0)
      throw new WaylineError(
        'BAD_USER_INPUT',
        `${flag} is for cities, but every file looks like roads. Name theirs with --cities.`,
      );
  }
  return warnings;
}

import { createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { extname, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { Command, Option } from 'commander';
import { messageOf, quote, WaylineError } from '../../engine/model.js';
import { EXPORT_FORMATS, type ExportFormat, exportGraph, exportNotes, FORMAT_NAMES } from '../../formats/export.js';
import { both, counted } from '../../formats/report.js';
import { databaseOption, withDatabase } from './options.js';
import { print, printError } from './terminal.js';

interface Flags {
  readonly database: string;
  readonly graph: string;
  readonly format?: ExportFormat;
  readonly cities?: string;
  readonly roads?: string;
}

export function exportCommand(): Command {
  return new Command('export')
    .description('write a graph to a file; JSON Lines and GQL import back to exactly the same graph')
    .argument('[file]', 'its ending picks the format, and .gz compresses it; "-" or none for standard output')
    .addOption(databaseOption())
    .option('--graph <name>', 'the graph', 'default')
    .addOption(
      new Option('--format <format>', 'the format (default: by the ending, else jsonl)').choices(EXPORT_FORMATS),
    )
    .option('--cities <file>', 'a CSV file for the cities')
    .option('--roads <file>', 'a CSV file for the roads')
    .action(run);
}

async function run(
  file: string | undefined,
  { database, graph: name, format: chosen, cities, roads }: Flags,
): Promise<void> {
  const ending = extname((file ?? '').replace(/\.gz$/i, ''))
    .slice(1)
    .toLowerCase();
  const isSplit = cities !== undefined || roads !== undefined;
  const format = chosen ?? (isSplit ? 'csv' : (EXPORT_FORMATS.find((known) => known === ending) ?? 'jsonl'));
  if ((format === 'csv') !== isSplit || (isSplit && (file !== undefined || cities === roads))) {
    throw new WaylineError(
      'BAD_USER_INPUT',
      'CSV takes a file for each kind, and the other formats one for both: --cities cities.csv --roads roads.csv, or graph.jsonl.',
    );
  }
  if ([file, cities, roads].some((path) => path !== undefined && resolve(path) === resolve(database))) {
    throw new WaylineError('BAD_USER_INPUT', 'That file is the database. Choose another.');
  }
  await withDatabase(database, false, async ({ catalog }) => {
    const graph = catalog.require(name);
    const [cityCount, roadCount] = [graph.cities.count, graph.roads.count];
    const bans =
      graph.restrictions.count === 0
        ? ''
        : `, with ${counted(graph.restrictions.count, 'restriction', 'restrictions')},`;
    const files = [
      [isSplit ? undefined : (file ?? '-'), undefined, both(cityCount, roadCount) + bans],
      [cities, 'cities', counted(cityCount, 'city', 'cities')],
      [roads, 'roads', counted(roadCount, 'road', 'roads')],
    ] as const;
    // Standard output may be the export itself.
    const tell = files.some(([path]) => path === '-' || path?.startsWith('/dev/')) ? printError : print;
    for (const [path, contents, what] of files) {
      if (path === undefined) continue;
      await write(exportGraph(graph, format, contents), path);
      const form = FORMAT_NAMES[format] + (/\.gz$/i.test(path) ? ', gzipped' : '');
      tell(`Wrote ${what} of graph ${quote(name)} to ${path === '-' ? 'standard output' : path} as ${form}.`);
    }
    for (const note of exportNotes(graph, format)) printError(`Note: ${note}`);
  });
}

/** A file appears whole or not at all, so a failure leaves an earlier export as it was. */
async function write(chunks: Iterable<string>, path: string): Promise<void> {
  if (path === '-') return pipeline(chunks, process.stdout, { end: false });
  const isDevice = (await stat(path).catch(() => undefined))?.isFile() === false;
  const partial = isDevice ? path : `${path}.partial-${process.pid}`;
  try {
    await (/\.gz$/i.test(path)
      ? pipeline(chunks, createGzip(), createWriteStream(partial))
      : pipeline(chunks, createWriteStream(partial)));
    if (!isDevice) await rename(partial, path);
  } catch (error) {
    if (!isDevice) await rm(partial, { force: true });
    throw error instanceof WaylineError
      ? error
      : new WaylineError('UNAVAILABLE', `Cannot write ${path}: ${messageOf(error)}.`);
  }
}

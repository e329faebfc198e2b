import { createReadStream, statSync } from 'node:fs';
import { Command, Option } from 'commander';
import { limitFlag, messageOf, quote, WaylineError } from '../../engine/model.js';
import { IMPORT_FLAGS, parseImportFlag } from '../../formats/flags.js';
import type { Source } from '../../formats/import.js';
import { Spool } from '../../formats/input/spool.js';
import { DEFAULT_MAX_MEGABYTES, type ImportOptions } from '../../formats/options.js';
import { describeImport } from '../../formats/report.js';
import { databaseOption, isMissingFile, positiveNumber, withDatabase } from './options.js';
import { ProgressLine, print, printError } from './terminal.js';

type Flags = ImportOptions & {
  readonly database: string;
  readonly cities?: string[];
  readonly roads?: string[];
  readonly json?: boolean;
  readonly maxMegabytes: number;
};

const UNLIMITED = { timeoutMs: Infinity, maxSearchMegabytes: Infinity, maxTotalSearchMegabytes: Infinity };

export function importCommand(): Command {
  const collect = (file: string, earlier: string[] = []): string[] => [...earlier, file];
  const command = new Command('import')
    .description(
      'import files as one transaction: OpenStreetMap, CSV, JSON, GeoJSON, GraphML, GEXF, GML, xlsx, matrices, edge lists, DIMACS, TNTP, GQL or Cypher, also gzipped',
    )
    .argument('[files...]', 'files of cities, roads or both; "-" or none for standard input')
    .addOption(databaseOption())
    .option('--cities <file>', 'a file of cities; may be repeated', collect)
    .option('--roads <file>', 'a file of roads; may be repeated', collect)
    .option('--json', 'print the report as JSON');
  for (const [name, { help, value }] of Object.entries(IMPORT_FLAGS)) {
    const option = new Option(
      value === undefined
        ? limitFlag(name)
        : `${limitFlag(name)} <${typeof value === 'string' ? value : value.join('|')}>`,
      help,
    );
    command.addOption(
      value === undefined
        ? option
        : option.argParser((text, previous) => parseImportFlag(name as keyof typeof IMPORT_FLAGS, text, previous)),
    );
  }
  return command
    .option(
      '--max-megabytes <number>',
      'the most that one file may decompress to',
      positiveNumber,
      DEFAULT_MAX_MEGABYTES,
    )
    .action(run);
}

async function run(files: string[], { database, cities = [], roads = [], json, ...options }: Flags): Promise<void> {
  const named: Omit<Source, 'name'>[] = [
    ...cities.map((path) => ({ path, contents: 'cities' as const })),
    ...roads.map((path) => ({ path, contents: 'roads' as const })),
    ...files.map((path) => ({ path })),
  ];
  if (named.length === 0 && process.stdin.isTTY)
    throw new WaylineError('BAD_USER_INPUT', 'Name a file to import, or pipe one in. See wayline import --help.');
  const [{ importFiles }, { Engine }] = await Promise.all([
    import('../../formats/import.js'),
    import('../../engine/engine.js'),
  ]);
  const [spool, progress] = [new Spool(), new ProgressLine()];
  const checkSize = (bytes: number): void => {
    if (bytes <= options.maxMegabytes * 2 ** 20) return;
    throw new WaylineError(
      'LIMIT_EXCEEDED',
      `The input holds more than ${options.maxMegabytes} MB. Split it, or raise --max-megabytes.`,
    );
  };
  try {
    const sources: Source[] = [];
    for (const source of named.length > 0 ? named : [{ path: '-' }]) {
      const stats = source.path === '-' ? undefined : statSync(source.path, { throwIfNoEntry: false });
      const isPipe = stats !== undefined && !stats.isFile() && !stats.isDirectory();
      const stream = source.path === '-' ? process.stdin : isPipe ? createReadStream(source.path) : undefined;
      sources.push({
        ...source,
        name: source.path === '-' ? 'standard input' : source.path,
        path: stream ? await spool.save(stream, checkSize) : source.path,
      });
    }
    const engine = new Engine({ limits: UNLIMITED, autoPrepareCities: Infinity });
    const report = await withDatabase(
      options.dryRun && isMissingFile(database) ? ':memory:' : database,
      true,
      async (opened) => {
        const onProgress = (label: string, share: number): void => progress.show(label, share);
        const imported = await importFiles(opened, engine, sources, options, { onProgress });
        if (!options.dryRun) opened.keepSnapshots({ preparer: engine.preparer, onError: warnOfSnapshot });
        return imported;
      },
    );
    progress.clear();
    print(json ? JSON.stringify(report) : describeImport(report));
  } finally {
    progress.clear();
    await spool.clear();
  }
}

function warnOfSnapshot(graph: string, error: unknown): void {
  const outcome = 'The import is stored, but the next start will be slower.';
  printError(`warning: The snapshot of graph ${quote(graph)} was not written (${messageOf(error)}). ${outcome}`);
}

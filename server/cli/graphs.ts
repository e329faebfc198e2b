import { Command } from 'commander';
import { databaseOption, withDatabase } from './options.js';
import { alignColumns, print } from './terminal.js';

export function graphsCommand(): Command {
  return new Command('graphs')
    .description('list the graphs of a database, with their sizes')
    .addOption(databaseOption())
    .option('--json', 'print the list as JSON')
    .action(run);
}

async function run({ database, json }: { readonly database: string; readonly json?: boolean }): Promise<void> {
  const graphs = await withDatabase(database, false, async ({ catalog }) =>
    [...catalog.graphs.values()].map(({ name, cities, roads, restrictions, type }) => ({
      name,
      cityCount: cities.count,
      roadCount: roads.count,
      restrictionCount: restrictions.count,
      isClosed: type !== null,
    })),
  );
  graphs.sort((a, b) => a.name.localeCompare(b.name, 'en'));
  const rows = graphs.map(({ name, cityCount, roadCount, restrictionCount, isClosed }) => [
    name.replaceAll('\n', '\\n'),
    ...[cityCount, roadCount, restrictionCount].map((count) => count.toLocaleString('en')),
    isClosed ? 'closed' : 'open',
  ]);
  print(
    json
      ? JSON.stringify(graphs)
      : alignColumns([['graph', 'cities', 'roads', 'restrictions', 'type'], ...rows]).join('\n'),
  );
}

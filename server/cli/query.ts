import { Command, Option } from 'commander';
import type { CityValue, Dialect, Engine, PathValue, Run, Table, TextRequest } from '../../engine/engine.js';
import { readKey } from '../../engine/graphs.js';
import { type Limits, WaylineError } from '../../engine/model.js';
import type { Database } from '../../store/database.js';
import { addQueryLimits, databaseOption, jsonObject, positiveNumber, withDatabase } from './options.js';
import { alignColumns, amount, print, printError, roadCount } from './terminal.js';

interface Flags extends Partial<Limits> {
  readonly database: string;
  readonly graph: string;
  readonly dialect?: string;
  readonly parameters?: Record<string, unknown>;
  readonly limit?: number;
  readonly json?: boolean;
  readonly table?: boolean;
  readonly write?: boolean;
  readonly explain?: boolean;
}

/** What to print, as JSON and for people. */
type Output = readonly [json: object, text: () => string];

export function queryCommand(): Command {
  const command = new Command('query')
    .description('answer one GQL, Cypher or AQL query: routes, or a table where RETURN computes something')
    .argument('<text>', `such as "ANY SHORTEST ({_id: 'lisbon'})->+({_id: 'rome'})"`)
    .addOption(databaseOption())
    .option('--graph <name>', 'the graph', 'default')
    .addOption(
      new Option('--dialect <dialect>', 'the language, instead of detecting it').choices(['gql', 'cypher', 'aql']),
    )
    .option('--parameters <json>', 'values for $name or @name, as a JSON object', jsonObject)
    .option('--limit <number>', 'the most routes to print', positiveNumber)
    .option('--json', 'print JSON')
    .option('--table', 'print what RETURN projects, even if that is a path')
    .option('--write', 'allow statements that write')
    .option('--explain', 'also print the operators that ran, with the rows and time of each');
  return addQueryLimits(command).action(run);
}

async function run(query: string, flags: Flags): Promise<void> {
  const { Engine, isWrite, parseScript, returnsTable } = await import('../../engine/engine.js');
  const engine = new Engine({ limits: flags, autoPrepareCities: Infinity });
  const request = {
    query,
    graph: flags.graph,
    dialect: flags.dialect?.toUpperCase() as Dialect | undefined,
    parameters: flags.parameters,
  };
  const script = parseScript(query, request.dialect, engine.limits);
  const write = script.statements.flat().find(isWrite);
  if (write && !flags.write)
    throw new WaylineError('INVALID_QUERY', 'This statement writes. Add --write to run it.', write.at);
  await withDatabase(flags.database, write !== undefined, async (database) => {
    let run: Run | undefined;
    const startRun = (): Run => {
      run = engine.startRun();
      run.isExplained = flags.explain === true;
      return run;
    };
    const [json, text] = write
      ? await execute(database, engine, request, startRun)
      : flags.table || returnsTable(script)
        ? tableOutput(await engine.table(database.catalog, request, startRun()))
        : pathsOutput(await engine.paths(database.catalog, { ...request, limit: flags.limit }, startRun()));
    for (const { message } of run?.warnings ?? []) printError(`warning: ${message}`);
    const plan = run?.plan?.();
    if (plan === undefined) print(flags.json ? JSON.stringify(json) : text());
    else print(flags.json ? JSON.stringify({ result: json, plan }) : `${text()}\n\n${plan}`);
  });
}

async function execute(
  database: Database,
  engine: Engine,
  request: TextRequest & { graph: string },
  startRun: () => Run,
): Promise<Output> {
  const { result } = await database.write(request.graph, async (transaction) => {
    const table = await engine.execute(transaction, request, startRun());
    return { counts: transaction.counts, table };
  });
  const { counts, table } = result;
  const changes = Object.entries(counts)
    .filter(([, count]) => count > 0)
    .map(([name, count]) => `${count} ${name.replace(/[A-Z]/, ' $&').toLowerCase()}`);
  return [
    { ...counts, table },
    () =>
      [`Done${changes.length > 0 ? `: ${changes.join(', ')}` : ''}.`, ...(table ? [tableOutput(table)[1]()] : [])].join(
        '\n',
      ),
  ];
}

function pathsOutput(paths: readonly PathValue[]): Output {
  const nameOf = (city: CityValue): string => String(readKey(city.properties, 'name') ?? city.id);
  const describe = ({ cities, cost, length }: PathValue, index: number): string =>
    `${index + 1}. ${cities.map(nameOf).join(' -> ')}\n   cost ${amount(cost)}, ${roadCount(length)}`;
  return [
    paths.map(({ cost, length, cityIds, roadIds }) => ({ cost, length, cityIds, roadIds })),
    () => paths.map(describe).join('\n') || 'No path.',
  ];
}

function tableOutput(table: Table): Output {
  const text = (): string => {
    const rows = [
      table.columns,
      ...table.rows.map((row) => row.map((cell) => (typeof cell === 'string' ? cell : JSON.stringify(cell)))),
    ];
    return alignColumns(rows).join('\n');
  };
  return [table, text];
}

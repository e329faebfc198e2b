import cluster from 'node:cluster';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Command, Option } from 'commander';
import { messageOf, WaylineError } from '../../engine/model.js';
import { DEFAULT_SETTINGS, LOG_LEVELS, NUMERIC_SETTINGS, type NumericSetting, type Settings } from '../settings.js';
import { databaseOption, numericOption, positiveNumber, variableOf } from './options.js';
import { print, tolerateFailures } from './terminal.js';

type Flags = Omit<Settings, 'readTokens' | 'writeTokens'> & { readonly workers: number; readonly tokenFile?: string };

const commaList = (text: string): string[] =>
  text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);

export function serveCommand(): Command {
  const listOption = (flags: string, help: string, name: 'allowedOrigins' | 'allowedHosts'): Option =>
    new Option(flags, help)
      .env(variableOf(name))
      .default(DEFAULT_SETTINGS[name], DEFAULT_SETTINGS[name].join() || 'none')
      .argParser(commaList);
  const command = new Command('serve')
    .description('serve GraphQL and the explorer')
    .addOption(databaseOption())
    .addOption(
      new Option('--host <address>', 'the address to listen on').env(variableOf('host')).default(DEFAULT_SETTINGS.host),
    )
    .addOption(numericOption('port'))
    .option('--demo', `fill the default graph with European cities, if it is empty (env: ${variableOf('demo')})`)
    .option('--federation', `serve as an Apollo Federation 2 subgraph (env: ${variableOf('federation')})`)
    .addOption(
      new Option('--tile-url <template>', 'map tiles for the explorer, with {z}, {x} and {y}').env(
        variableOf('tileUrl'),
      ),
    )
    .addOption(
      new Option('--tile-credit <text>', 'whom the explorer names for the tiles').env(variableOf('tileCredit')),
    )
    .addOption(
      new Option('--workers <number>', 'processes behind the one port')
        .env(variableOf('workers'))
        .default(1)
        .argParser(positiveNumber),
    )
    .addOption(
      new Option('--log-level <level>', 'JSON lines on standard error')
        .choices(LOG_LEVELS)
        .env(variableOf('logLevel'))
        .default('info'),
    )
    .optionsGroup('Access (tokens also come from WAYLINE_READ_TOKENS and WAYLINE_WRITE_TOKENS, comma-separated):')
    .addOption(new Option('--token-file <file>', 'lines of "read TOKEN" or "write TOKEN"').env(variableOf('tokenFile')))
    .option('--allow-anonymous', `listen beyond loopback without tokens (env: ${variableOf('allowAnonymous')})`)
    .addOption(
      listOption(
        '--allowed-origins <list>',
        'origins that browsers may call from; "localhost" is any port on loopback',
        'allowedOrigins',
      ),
    )
    .addOption(
      listOption(
        '--allowed-hosts <list>',
        'Host names to answer without tokens, besides localhost and IP addresses',
        'allowedHosts',
      ),
    )
    .optionsGroup('Limits:');
  for (const name of Object.keys(NUMERIC_SETTINGS) as NumericSetting[])
    if (name !== 'port') command.addOption(numericOption(name));
  return command.action(serve);
}

async function serve({ workers, tokenFile, ...flags }: Flags): Promise<void> {
  const settings: Settings = {
    ...flags,
    ...tokens(tokenFile),
    demo: flags.demo ?? isSwitchedOn('demo'),
    federation: flags.federation ?? isSwitchedOn('federation'),
    allowAnonymous: flags.allowAnonymous ?? isSwitchedOn('allowAnonymous'),
  };
  if (workers > 1 && settings.database === ':memory:')
    throw new WaylineError('BAD_USER_INPUT', 'Workers cannot share a :memory: database. Use a file.');
  for (const stream of [process.stdout, process.stderr]) tolerateFailures(stream);
  if (workers > 1 && cluster.isWorker) return (await import('../workers.js')).runWorker(settings);
  const server =
    workers > 1
      ? await (await import('../workers.js')).startWorkers(workers)
      : await (await loadServer()).startServer(settings);
  // A second signal finds no listener, and ends the process at once.
  const stop = (): void => {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    void server.close().then(() => process.exit(0));
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);

  const { origin } = new URL(server.url);
  print(`Wayline is ready.\n  GraphQL   ${server.url}\n  Explorer  ${origin}/\n  GraphiQL  ${origin}/graphiql`);
  if (!settings.demo) return;
  const body = JSON.stringify({ query: (await import('../demo.js')).FIRST_QUERY.replace(/\s+/g, ' ') });
  print(`\nThe demo's cities are real; its distances, times and tolls are illustrative. A first query:\n`);
  print(`  curl ${server.url} -H 'content-type: application/json' \\\n    -d '${body}'`);
}

/** Where Node can require ES modules, that loads the server's thousand files a quarter faster than importing them. */
async function loadServer(): Promise<typeof import('../server.js')> {
  return process.features.require_module ? createRequire(import.meta.url)('../server.js') : import('../server.js');
}

/** Commander would take any value of the variable, even "false", for true. */
function isSwitchedOn(name: string): boolean {
  const text = process.env[variableOf(name)] ?? '';
  if (/^(?:|0|1|true|false)$/i.test(text)) return /^(?:1|true)$/i.test(text);
  throw new WaylineError('BAD_USER_INPUT', `${variableOf(name)} must be true or false.`);
}

/** Tokens have no flag, because other users can see a process's command line. */
function tokens(file: string | undefined): Pick<Settings, 'readTokens' | 'writeTokens'> {
  const [readTokens, writeTokens] = ['readTokens', 'writeTokens'].map((name) =>
    commaList(process.env[variableOf(name)] ?? ''),
  );
  if (file === undefined) return { readTokens, writeTokens };
  let text: string;
  try {
    text = readFileSync(file, 'utf8');
  } catch (error) {
    throw new WaylineError('BAD_USER_INPUT', `The token file cannot be read: ${messageOf(error)}.`);
  }
  const entries = text
    .split('\n')
    .map((line, index) => ({ line: line.trim(), number: index + 1 }))
    .filter(({ line }) => line !== '' && !line.startsWith('#'));
  if (entries.length === 0) throw new WaylineError('BAD_USER_INPUT', `${file} holds no token.`);
  for (const { line, number } of entries) {
    const [, role, token] = /^(read|write)\s+(\S+)$/.exec(line) ?? [];
    if (token === undefined)
      throw new WaylineError('BAD_USER_INPUT', `${file}, line ${number}: write "read TOKEN" or "write TOKEN".`);
    (role === 'read' ? readTokens : writeTokens).push(token);
  }
  return { readTokens, writeTokens };
}

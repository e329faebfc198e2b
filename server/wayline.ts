#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { WaylineError, withCode } from '../engine/model.js';
import { exportCommand } from './cli/export.js';
import { graphsCommand } from './cli/graphs.js';
import { importCommand } from './cli/import.js';
import { databaseOption } from './cli/options.js';
import { queryCommand } from './cli/query.js';
import { routeCommand } from './cli/route.js';
import { serveCommand } from './cli/serve.js';
import { print, printError } from './cli/terminal.js';

// Before graphql is loaded, which otherwise runs development checks on every value.
process.env.NODE_ENV ??= 'production';

const { version, description } = createRequire(import.meta.url)('#manifest') as {
  version: string;
  description: string;
};

const backupCommand = new Command('backup')
  .description('copy a SQLite database, which may be in use')
  .argument('<file>', 'the copy to create')
  .addOption(databaseOption())
  .action(async (file: string, { database }: { database: string }) => {
    (await import('../store/backup.js')).backUp(database, file);
    print(`Backed up ${database} to ${file}.`);
  });

const program = new Command('wayline').description(description).version(version);
for (const command of [
  serveCommand(),
  importCommand(),
  exportCommand(),
  graphsCommand(),
  queryCommand(),
  routeCommand(),
  backupCommand,
])
  program.addCommand(command);

// A reader such as `head` may stop early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (thrown) {
  const error = withCode(thrown);
  if (error instanceof WaylineError) printError(`${error.code}: ${error.message}`);
  else if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  process.exitCode = 1;
}

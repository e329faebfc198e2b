import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { isPlainObject } from '../../engine/graphs.js';
import { limitFlag, messageOf, WaylineError } from '../../engine/model.js';
import type { Database } from '../../store/database.js';
import { checkNumber, DEFAULT_SETTINGS, NUMERIC_SETTINGS, type NumericSetting } from '../settings.js';

export const variableOf = (name: string): string => `WAYLINE_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;

export function databaseOption(): Option {
  return new Option('--database <file-or-url>', 'a SQLite file, or a postgres:// URL')
    .env(variableOf('database'))
    .default(DEFAULT_SETTINGS.database)
    .argParser((text) => {
      if (text.trim() === '') throw new InvalidArgumentError('It must not be empty.');
      return text;
    });
}

export function wholeNumber(check: (value: number) => string | undefined): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : Number.NaN;
    const problem = check(value);
    if (problem !== undefined) throw new InvalidArgumentError(`It ${problem}.`);
    return value;
  };
}

export const positiveNumber = wholeNumber((value) => (value >= 1 ? undefined : 'must be a whole number from 1 up'));

export function numericOption(name: NumericSetting): Option {
  return new Option(`${limitFlag(name)} <number>`, NUMERIC_SETTINGS[name])
    .env(variableOf(name))
    .default(DEFAULT_SETTINGS[name])
    .argParser(wholeNumber((value) => checkNumber(name, value)));
}

export function addQueryLimits(command: Command): Command {
  // biome-ignore format: a word list
  const names = [
    'timeoutMs', 'maxSearchMegabytes', 'maxTotalSearchMegabytes', 'maxResults', 'maxResultElements', 'maxQueryLength', 'maxNesting',
  ] as const;
  for (const name of names) command.addOption(numericOption(name));
  return command;
}

export function jsonObject(text: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(text);
    if (isPlainObject(value)) return value;
  } catch (error) {
    throw new InvalidArgumentError(`It is not JSON (${messageOf(error)}).`);
  }
  throw new InvalidArgumentError('It must be a JSON object.');
}

export const isMissingFile = (location: string): boolean =>
  !location.includes('://') && location !== ':memory:' && !existsSync(location);

/** Opens the database for one command. Only a command that writes may create it. */
export async function withDatabase<Result>(
  location: string,
  mayCreate: boolean,
  work: (database: Database) => Promise<Result>,
): Promise<Result> {
  if (!mayCreate && isMissingFile(location)) {
    throw new WaylineError(
      'NOT_FOUND',
      `There is no database at ${location}. Name one with --database, or create it with wayline import.`,
    );
  }
  const database = await (await import('../../store/database.js')).Database.open(location);
  try {
    return await work(database);
  } finally {
    await database.close();
  }
}

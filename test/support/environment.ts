import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** A server on which the tests may create and drop databases. */
export const postgresUrl = process.env.WAYLINE_TEST_POSTGRES_URL;

export function findBrowser() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  return process.env.WAYLINE_TEST_BROWSER ?? onPath.find((path) => existsSync(path));
}

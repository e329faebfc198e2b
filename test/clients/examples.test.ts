import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EXAMPLE_TABS } from '../../web/example-tabs.js';
import { serverOn } from '../support/databases.js';
import { root } from '../support/environment.js';
import { run } from '../support/processes.js';

const TOKEN = 'example-token-0123456789';
const guardedDemo = () =>
  serverOn(':memory:', { demo: true, writeTokens: [TOKEN] }, { authorization: `Bearer ${TOKEN}` });

test('the curl script gets the same route both ways, also when run again', async () => {
  const env = { WAYLINE_URL: (await guardedDemo()).url, WAYLINE_TOKEN: TOKEN };
  await run('bash', ['examples/curl.sh'], { env });
  const { status, stdout } = await run('bash', ['examples/curl.sh'], { env });
  const data = { paths: [{ cost: 672, cityIds: ['oslo', 'bergen', 'stavanger'] }] };
  expect([
    status,
    ...stdout
      .trim()
      .split('\n')
      .slice(-2)
      .map((line) => JSON.parse(line).data),
  ]).toEqual([0, data, data]);
});

test('the Apollo Client program type-checks, and its cache keeps graphs apart', async () => {
  const server = await guardedDemo();
  await server.execute(`CREATE GRAPH other; USE other;
    INSERT ({_id: 'lisbon', name: 'Lisboa'})-[:Road {distance: 1}]->({_id: 'porto', name: 'Oporto'})`);
  const options = { cwd: join(root, 'examples/apollo-client'), env: { WAYLINE_URL: server.url, WAYLINE_TOKEN: TOKEN } };
  expect(await run(process.execPath, ['codegen.mjs'], options)).toMatchObject({ status: 0 });
  expect(await run('npx', ['tsc'], options)).toMatchObject({ status: 0, stdout: '' });
  const { stdout } = await run(process.execPath, ['dist/main.js', 'lisbon', 'porto', 'default', 'other'], options);
  expect(stdout).toMatch(/^default: \d+ by Lisbon, Porto\n(?:default: .*\n){2}other: 1 by Lisboa, Oporto\n$/);
});

test.each(EXAMPLE_TABS.map((text) => [text.split(' ')[1], text]))(
  "GraphiQL's tab %s runs on the demo",
  async (_name, text) => {
    const data = await (await guardedDemo()).data(text.replace(/^subscription/, 'query'));
    expect(JSON.stringify(data)).not.toContain('[]');
  },
);

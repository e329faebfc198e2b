import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { scratchFolder, wayline } from '../support/processes.js';

const ROADS = 'from,to,distance\na,b,2\nb,c,3\na,c,9\n';
const ROUTE = "MATCH p = ANY CHEAPEST ({_id: 'a'})-[e COST e.distance]->+({_id: 'c'}) RETURN p";

test.each(['serve', 'import', 'export', 'query', 'route', 'backup'])('%s has help', async (command) => {
  expect(await wayline([command, '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('--database'),
  });
});

test('import from standard input, export, import again and query', async () => {
  const cwd = scratchFolder();
  expect((await wayline(['import', '-'], { cwd, input: gzipSync(ROADS) })).stdout).toContain(
    'Imported 3 cities and 3 roads',
  );
  await wayline(['export', 'graph.gql.gz'], { cwd });
  await wayline(['import', 'graph.gql.gz', '--database', 'copy.db'], { cwd });
  expect((await wayline(['query', ROUTE, '--database', 'copy.db'], { cwd })).stdout).toBe(
    '1. a -> b -> c\n   cost 5, 2 roads\n',
  );
  expect(JSON.parse((await wayline(['query', ROUTE, '--json'], { cwd })).stdout)).toMatchObject([
    { cost: 5, cityIds: ['a', 'b', 'c'] },
  ]);
});

test('query --explain adds the operators that ran', async () => {
  const cwd = scratchFolder();
  await wayline(['import', '-'], { cwd, input: ROADS });
  const count = 'MATCH ()-[e]->() WHERE e.distance > 2 RETURN count(*) AS n';
  expect((await wayline(['query', count, '--explain'], { cwd })).stdout).toMatch(
    /^n\n2\n\nAggregate .*\[1 row, [\d.]+ ms\]\n {2}Roads .* WHERE e.distance > 2 {2}\[2 rows, [\d.]+ ms\]\n$/,
  );
  expect(JSON.parse((await wayline(['query', ROUTE, '--explain', '--json'], { cwd })).stdout)).toMatchObject({
    result: [{ cost: 5 }],
    plan: expect.stringMatching(/^Search CHEAPEST/),
  });
  expect((await wayline(['query', 'INSERT (:Town)', '--write', '--explain'], { cwd })).stdout).toMatch(
    /\nInsert {2}\[1 row/,
  );
});

test('a mistake gives a message without a stack, and a failing status', async () => {
  const cwd = scratchFolder();
  const failure = (text) => ({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(new RegExp(`^(?![^]*\\n +at )[^]*${text}`)),
  });
  expect(await wayline(['query', ROUTE], { cwd })).toEqual(failure('wayline.db'));
  expect(existsSync(join(cwd, 'wayline.db'))).toBe(false);
  expect(await wayline(['import', 'absent.csv'], { cwd })).toEqual(failure('absent.csv'));
  await wayline(['import', '-'], { cwd, input: ROADS });
  expect(await wayline(['query', 'MATCH p = ANY CHEAPST (a)->(b) RETURN p'], { cwd })).toEqual(failure('CHEAPEST'));
  expect(await wayline(['serve', '--port', 'many'], { cwd })).toEqual(failure('--port'));
});

test('names cannot drive the terminal', async () => {
  const cwd = scratchFolder();
  await wayline(['import', '-'], { cwd, input: 'id,name\na,\u001b[2Jx\n' });
  expect((await wayline(['query', 'MATCH (n) RETURN n.name'], { cwd })).stdout).toContain('\\u001b[2Jx');
});

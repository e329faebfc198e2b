import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeImport } from '../../formats/report.js';
import { serverOn } from '../support/databases.js';
import { imported, importer } from '../support/files.js';
import { runs } from '../support/graphs.js';
import { scratchFolder, wayline } from '../support/processes.js';

test('parts and lone cities are as merging sets finds them', async () => {
  const target = await importer();
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(fc.nat(9), fc.nat(9)), { minLength: 1, maxLength: 9 }), async (roads) => {
      const parts = roads.reduce((sets, ends) => {
        const touches = (set) => ends.some((end) => set.has(end));
        return [
          ...sets.filter((set) => !touches(set)),
          new Set([...ends, ...sets.filter(touches).flatMap((set) => [...set])]),
        ];
      }, []);
      const { health } = await target.load([`id\n${[...'0123456789'].join('\n')}`, `from,to\n${roads.join('\n')}`], {
        replace: true,
      });
      expect(health).toMatchObject({
        partCount: parts.length,
        largestPart: Math.max(...parts.map(({ size }) => size)),
        citiesWithoutRoads: 10 - new Set(roads.flat()).size,
      });
    }),
    runs(100),
  );
});

test('the report ends with positions and costs', async () => {
  const { report } = await imported([
    'id,lat,lon\na,1,2\nb,,\nc,,\n',
    'from,to,toll,slope,km,osm_id\na,b,1,-1,4,7\nb,c,,2,5,8\nb,a,1,1,4,7\n',
  ]);
  expect(describeImport(report)).toMatch(
    /position: 1 of 3\n.*cost: km, slope \(negative on 1 road\), toll \(missing on 1 road\)\n.*from: \["a"\], to: \["c"\], cost: "km"/,
  );
});

test('the query to try has an answer, whatever the names', async () => {
  const server = await serverOn(':memory:');
  const body = JSON.stringify([{ from: 'a"\\', to: '}\n', 'order by': 4 }]);
  const { health } = await (await fetch(`${server.origin}/import?graph=x%22`, { method: 'POST', body })).json();
  expect(await server.data(health.query)).toEqual({ paths: [{ cost: 4, cityIds: ['a"\\', '}\n'] }] });
});

test('wayline graphs lists what is stored, and export says what it wrote', async () => {
  const folder = scratchFolder();
  const database = ['--database', join(folder, 'roads.db')];
  await wayline(['import', '--graph', 'north', ...database], { input: 'from,to\na,b\n' });
  expect((await wayline(['graphs', ...database])).stdout).toMatch(
    /^graph .*\ndefault +0 +0 .*\nnorth +2 +1 +0 +open\n$/,
  );
  const toFile = await wayline(['export', join(folder, 'north.graphml'), '--graph', 'north', ...database]);
  expect(toFile.stdout).toMatch(/^Wrote 2 cities and 1 road of graph "north" to .*north.graphml as GraphML\.\n$/);
  const piped = await wayline(['export', '--graph', 'north', ...database]);
  expect([piped.stdout.includes('Wrote'), piped.stderr]).toEqual([
    false,
    expect.stringMatching(/to standard output as JSON Lines/),
  ]);
});

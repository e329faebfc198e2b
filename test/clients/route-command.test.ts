import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, wayline } from '../support/processes.js';

async function routeIn() {
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, 'cities.csv'),
    'id,name,latitude,longitude,charger\na,Aal,1,2,0\nb,Bee,3,4,1\nc,Twin,5,6,0\nd,Twin,7,8,0\n',
  );
  writeFileSync(join(cwd, 'roads.csv'), 'id,from,to,distance,toll\nab,a,b,2,0\nbc,b,c,3,1\nac,a,c,4,9\n');
  await wayline(['import', '--cities', 'cities.csv', '--roads', 'roads.csv'], { cwd });
  return (...flags) => wayline(['route', ...flags], { cwd });
}

test('route prints an itinerary, JSON or GeoJSON', async () => {
  const route = await routeIn();
  expect((await route('aal', 'c', '--cost', 'distance', '--via', 'Bee')).stdout).toBe(
    '1. Aal to Twin: cost 5, 2 roads\n  Aal -> Bee (stop)  ab  +2  2\n  Bee -> Twin        bc  +3  5\n',
  );
  const pareto = ['--cost', '$x * distance', '--parameters', '{"x": 2}', '--selector', 'pareto', '--trade-off', 'toll'];
  expect(JSON.parse((await route('a', 'c', ...pareto, '--json')).stdout)).toMatchObject([
    { cost: 8, tradeOff: 9, steps: [{ roadId: 'ac' }], legs: [{ cost: 8 }] },
    { cost: 10, tradeOff: 1 },
  ]);
  const range = ['--cost', 'distance', '--budget', 'distance <= 3 reset at charger = 1'];
  expect(JSON.parse((await route('a', 'c', ...range, '--format', 'geojson')).stdout)).toMatchObject({
    type: 'FeatureCollection',
    features: [
      {
        geometry: {
          type: 'LineString',
          coordinates: [
            [2, 1],
            [4, 3],
            [6, 5],
          ],
        },
        properties: { cost: 5 },
      },
    ],
  });
});

test('route says why there is none, and what is wrong with its flags', async () => {
  const route = await routeIn();
  expect((await route('c', 'a')).stdout).toMatch(/^No path \(DIRECTION\)/);
  expect(await route('a', 'd', '--json')).toMatchObject({
    stdout: '[]\n',
    stderr: expect.stringContaining('DISCONNECTED'),
  });
  for (const [flags, text] of [
    [['a', 'twin'], '2 cities are named "twin"'],
    [['a', 'nowhere'], 'NOT_FOUND'],
    [['a', 'c', '--budget', 'toll'], 'toll <= 20'],
    [['a', 'c', '--cost', 'distance', '--selector', 'alternatives', '--via', 'b'], '`via`'],
  ])
    expect(await route(...flags)).toMatchObject({ status: 1, stderr: expect.stringContaining(text) });
});

test('route takes points', async () => {
  const route = await routeIn();
  const flags = ['--cost', 'distance', '--road-filter', 'toll < 9', '--radius', '5000', '--json'];
  const [{ cityIds, cost }] = JSON.parse((await route('2,3.01', 'c', ...flags)).stdout);
  expect([cityIds, Math.round(cost)]).toEqual([['a', 'b', 'c'], 4]);
});

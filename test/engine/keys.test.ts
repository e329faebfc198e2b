import { expect, test } from 'vitest';
import { ROW_FUEL, refuel } from '../../engine/expression/fuel.js';
import { keyOf } from '../../engine/expression/key.js';
import { CityValue, RoadValue } from '../../engine/expression/values.js';
import { Memory } from '../support/memory.js';

test('long lists have one key exactly when their items do', async () => {
  const [memory, other] = [await Memory.of({ roads: [['a', 'b']] }), await Memory.of({ roads: [['a', 'b']] })];
  const before = memory.graph;
  await memory.execute('INSERT ()');
  const { graph } = memory;
  const key = (value) => {
    refuel(ROW_FUEL);
    return keyOf(value);
  };
  const cities = [graph, before, other.graph].map((version) => new CityValue(version, 0));
  const items = [
    0,
    -0,
    0.5,
    NaN,
    Infinity,
    '0',
    '',
    'x'.repeat(99),
    null,
    true,
    [0],
    ...cities,
    new RoadValue(graph, 0),
  ];
  const start = Array(10_240).fill(1);
  const tails = items.flatMap((item) => [[item], [item, item], [0, item], ['', item], [cities[0], item]]);
  const firstEqual = (keys) => keys.map((each) => keys.indexOf(each));
  expect(firstEqual(tails.map((tail) => key([...start, ...tail])))).toEqual(firstEqual(tails.map(key)));
});

import { expect, onTestFinished, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { copyOf, retire } from '../../engine/runtime/spare-memory.js';
import { grid, scatter } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

test('a copy takes the memory of a retired one, but only once and when nobody reads it', () => {
  const original = Float64Array.from({ length: 300_000 }, (_, i) => i);
  const [first, owner] = [copyOf(original), { readers: 1 }];
  retire(owner, first, original);
  expect(copyOf(original).buffer === first.buffer).toBe(false);
  owner.readers = 0;
  const shorter = original.subarray(100);
  const [second, third] = [copyOf(shorter), copyOf(shorter)];
  expect([second.buffer === first.buffer, second.length, second[0]]).toEqual([true, 299_900, 100]);
  expect([first.buffer, original.buffer].includes(third.buffer)).toBe(false);
});

test('held weights and hierarchies stay as they are, while released ones are used again', async () => {
  const engine = new Engine();
  onTestFinished(() => engine.close());
  const roads = grid(50, scatter);
  const [memory, plain] = [
    await Memory.of(roads, engine),
    await Memory.of(roads, new Engine({ autoPrepareCities: 1e9 })),
  ];
  await memory.ask('prepare', { cost: 'w' });
  const [entry] = engine.preparer.metricsOf(memory.graph).prepared();
  const question = { from: ['0,0'], to: ['49,49'], cost: 'w' };
  const [held, buffers] = [[], new Set()];
  for (let round = 0; round < 12; round++) {
    const run = engine.startRun();
    const arrays = [run.hold(entry.metric).weights, run.hold(entry.hierarchy).customization.costs];
    held.push({ run, arrays, bytes: arrays.map((array) => Buffer.from(array.slice().buffer)) });
    for (const { buffer } of arrays) buffers.add(buffer);
    const [{ roadIds }] = await plain.paths(question);
    for (const each of [memory, plain])
      await each.execute(`MATCH ()-[r {_id: '${roadIds[5 * round]}'}]->() SET r.w = 500`);
    expect((await memory.paths(question))[0].cost).toBe((await plain.paths(question))[0].cost);
    for (const { arrays, bytes } of held)
      expect(arrays.map((array, i) => bytes[i].equals(Buffer.from(array.slice().buffer)))).toEqual([true, true]);
    if (held.length === 2) held.shift().run.end();
  }
  // Of each kind: the first, two that are held, and the present one.
  expect(buffers.size).toBeLessThanOrEqual(8);
});

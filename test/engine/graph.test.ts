import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compacted } from '../../engine/graph/changes.js';
import { Column } from '../../engine/graph/column.js';
import { IdTable } from '../../engine/graph/id-table.js';
import { runs } from '../support/graphs.js';
import { Memory, routeOf } from '../support/memory.js';

test('the id table lists the slots of an id, newest first', () => {
  const batches = fc.array(fc.array(fc.string({ maxLength: 2 }), { maxLength: 60, size: 'max' }), { minLength: 1 });
  fc.assert(
    fc.property(batches, (added) => {
      const ids = [];
      const table = new IdTable(ids);
      for (const batch of added) {
        ids.push(...batch);
        for (const id of added.flat()) {
          const slots = [];
          for (let slot = table.newest(id); slot >= 0; slot = table.older(slot)) slots.unshift(slot);
          expect(slots).toEqual([...ids.keys()].filter((slot) => ids[slot] === id));
        }
      }
    }),
    runs(50),
  );
});

test('versions of a column keep their items, and know their differences', () => {
  const writes = fc.array(fc.tuple(fc.nat(3000), fc.option(fc.nat(2), { nil: undefined })));
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(), writes), { minLength: 1 }), (forks) => {
      const versions = [[new Column(), new Map()]];
      for (const [parent, changes] of forks) {
        const [column, model] = versions[parent % versions.length];
        const version = [column.fork(), new Map(model)];
        for (const [index, item] of changes) for (const each of version) each.set(index, item);
        versions.push(version);
      }
      const [last, lastModel] = versions.at(-1);
      const indexes = [...new Set(forks.flatMap(([, changes]) => changes.map(([index]) => index)))].sort(
        (a, b) => a - b,
      );
      for (const [column, model] of versions) {
        expect(indexes.map((index) => column.get(index))).toEqual(indexes.map((index) => model.get(index)));
        expect(column.differences(last)).toEqual(indexes.filter((index) => model.get(index) !== lastModel.get(index)));
      }
    }),
    runs(50),
  );
});

test('a graph that has lost most of its elements moves to fresh slots, and answers the same', async () => {
  const memory = await Memory.of({
    roads: [
      ['a', 'b'],
      ['b', 'c'],
    ],
  });
  await memory.execute('FOR i IN range(1, 60000) INSERT (:Spare)');
  await memory.execute('MATCH (spare:Spare) DELETE spare');
  const graph = compacted(memory.graph);
  memory.catalog = memory.catalog.with(new Map([['default', graph]]), memory.catalog.version + 1);
  expect([graph.registry.cities.ids, (await memory.paths({ from: ['a'], to: ['c'] })).map(routeOf)]).toEqual([
    ['a', 'b', 'c'],
    ['a b c'],
  ]);
});

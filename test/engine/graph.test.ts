import fc from 'fast-check';
import { expect, test } from 'vitest';
import { insertCities } from '../../engine/graph/batch-writes.js';
import { compacted } from '../../engine/graph/changes.js';
import { CHUNK_SIZE } from '../../engine/graph/column.js';
import { Elements } from '../../engine/graph/elements.js';
import { Ids } from '../../engine/graph/ids.js';
import { citiesWithValues } from '../../engine/graph/property-index.js';
import { Slots } from '../../engine/graph/slots.js';
import { runs } from '../support/graphs.js';
import { Memory, routeOf } from '../support/memory.js';

const range = (count, first = 0) => Array.from({ length: count }, (_, index) => first + index);
const nearPageSize = fc.oneof(fc.nat(5), fc.integer({ min: CHUNK_SIZE - 3, max: CHUNK_SIZE + 3 }), fc.nat(1500));

test('ids come back, and are found, whether they count up or not, after any were given back', () => {
  const prefix = fc.constantFrom('', '_r', '0', 'a0', 'é😀', '12345678');
  const step = fc.oneof(
    fc.record({ prefix, first: fc.constantFrom(0, 1, 990, 1024, 99_990, 999_999_000), count: nearPageSize }),
    fc.record({ prefix, first: fc.nat(3), count: nearPageSize, suffix: fc.constantFrom('x', 'ü') }),
    fc.record({ forget: fc.tuple(fc.nat(), fc.nat()) }),
    fc.record({ truncate: nearPageSize }),
  );
  fc.assert(
    fc.property(fc.array(step, { minLength: 1 }), (steps) => {
      const [ids, model, everyId] = [new Ids(), [], new Set<string>(['', '00', '_r'])];
      for (const { prefix, first, count, suffix = '', forget, truncate } of steps) {
        if (forget) {
          const [from, to] = forget.map((slot) => slot % (model.length + 1)).sort((a, b) => a - b);
          ids.forget(from, to);
          model.fill(null, from, to);
        } else if (truncate !== undefined) {
          model.length = Math.max(0, model.length - truncate);
          ids.truncate(model.length);
        } else {
          for (const id of range(count, first).map((number) => prefix + number + suffix)) {
            ids.push(id);
            model.push(id);
            everyId.add(id);
          }
        }
      }
      expect(model.map((id, slot) => id && ids.at(slot)).join()).toBe(model.join());
      // A version has one slot at most for each id: here the newest, and then the oldest.
      const entries = model.map((id, slot) => [id, slot]).filter(([id]) => id !== null);
      for (const slots of [new Map(entries), new Map(entries.toReversed())]) {
        const version = new Set(slots.values());
        expect([...everyId].filter((id) => ids.find(id, version) !== (slots.get(id) ?? -1))).toEqual([]);
      }
    }),
    runs(60),
  );
});

function readChunk(elements, name, slot) {
  const [chunk, offset] = [elements.chunk(name, Math.floor(slot / CHUNK_SIZE)), slot % CHUNK_SIZE];
  if (chunk === undefined) return null;
  if (chunk.kind === 'number') return Number.isNaN(chunk.values[offset]) ? null : chunk.values[offset];
  if (chunk.kind === 'boolean') return [false, true, null][chunk.values[offset]];
  return chunk.kind === 'text' ? (chunk.dictionary.at(chunk.codes[offset]) ?? null) : elements.value(slot, name);
}

test('versions keep their properties in order, show them by chunk, and know their differences', () => {
  const names = ['a', 'b', '__proto__', '7'];
  const value = fc.constantFrom(0, 1.5, true, false, '', 'x', '\ud800', [1], 'OWN NUMBER', 'OWN TEXT');
  const entries = fc.uniqueArray(fc.tuple(fc.constantFrom(...names), value), { selector: ([name]) => name });
  const write = fc.record({
    first: nearPageSize,
    count: nearPageSize,
    entries: fc.option(entries),
    labelSet: fc.nat(1),
  });
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(), fc.array(write, { maxLength: 3 })), { maxLength: 5 }), (forks) => {
      const versions = [[new Elements(new Slots()), []]];
      for (const [parent, writes] of forks) {
        const [base, baseModel] = versions[parent % versions.length];
        const [elements, model] = [base.fork(null), baseModel.slice()];
        for (const { first, count, entries, labelSet } of writes) {
          for (const slot of range(count, first)) {
            const own = (given) => (given === 'OWN NUMBER' ? slot : given === 'OWN TEXT' ? `t${slot % 700}` : given);
            const properties = entries && Object.fromEntries(entries.map(([name, given]) => [name, own(given)]));
            if (properties === null) elements.delete(slot);
            else elements.write(slot, properties, labelSet);
            model[slot] = properties && { properties, text: JSON.stringify([properties, labelSet]) };
          }
        }
        versions.push([elements, model]);
      }
      const [last, lastModel] = versions.at(-1);
      const slots = range(3 * CHUNK_SIZE);
      for (const [elements, model] of versions) {
        const isWrong = (slot) => {
          const text = elements.has(slot)
            ? JSON.stringify([elements.properties(slot), elements.labelSet(slot)])
            : undefined;
          const presence = elements.presence(Math.floor(slot / CHUNK_SIZE));
          const isPresent = presence === null ? slot < elements.slotCount : presence[slot % CHUNK_SIZE] !== 0;
          const expected = new Map(Object.entries(model[slot]?.properties ?? {}));
          const isRead = (name) =>
            [elements.value(slot, name), readChunk(elements, name, slot)].every(
              (read) => read === (expected.get(name) ?? null),
            );
          return text !== model[slot]?.text || isPresent !== Boolean(model[slot]) || !names.every(isRead);
        };
        expect(slots.filter(isWrong)).toEqual([]);
        expect(elements.count).toBe(model.filter(Boolean).length);
        expect(elements.differences(last).join()).toBe(
          slots.filter((slot) => model[slot]?.text !== lastModel[slot]?.text).join(),
        );
      }
    }),
    runs(60),
  );
});

test('among thousands of rare property names, only the common ones take an array', () => {
  const elements = new Elements(new Slots());
  for (const slot of range(CHUNK_SIZE))
    elements.write(slot, { [`a${slot}`]: 1, [`b${slot}`]: 'x', ...(slot > 500 && { common: slot }) });
  const typed = [...elements.slots.propertyNames].filter((name) => elements.chunk(name, 0).kind !== 'mixed');
  expect([typed.length, typed.at(-1), elements.properties(900)]).toEqual([
    17,
    'common',
    { a900: 1, b900: 'x', common: 900 },
  ]);
});

test('the index of a property finds what a scan finds, as it moves between versions and outgrows its room', async () => {
  const values = [0, 1, 1.5, true, false, '', '1', 'x'];
  const write = fc.record({
    value: fc.constantFrom(...values, null, [1]),
    count: fc.nat(30),
    every: fc.integer({ min: 1, max: 4 }),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(write), async (writes) => {
      const [memory, versions] = [new Memory(), []];
      for (const { value, count, every } of writes) {
        await memory.change(function* (draft) {
          const { cities } = draft.current;
          const chosen = range(cities.slotCount).filter((city) => cities.has(city) && city % every === 0);
          if (value === null) draft.deleteCities(chosen, false);
          else for (const city of chosen) draft.updateCity(city, [], { value });
          yield* insertCities(
            draft,
            range(count).map((index) => ({ properties: { value: values[index] } })),
            'ERROR',
          );
        });
        versions.push(memory.graph);
        for (const graph of [versions[count % versions.length], memory.graph]) {
          const read = ({ cities }, city) => cities.value(city, 'value');
          const found = await memory.engine.answer(memory.engine.startRun(), () =>
            citiesWithValues(graph, 'value', read, values),
          );
          expect(found).toEqual(
            values.flatMap((each) => range(graph.cities.slotCount).filter((city) => read(graph, city) === each)),
          );
        }
      }
    }),
    runs(40),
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
  expect([graph.registry.cities.ids.length, (await memory.paths({ from: ['a'], to: ['c'] })).map(routeOf)]).toEqual([
    3,
    ['a b c'],
  ]);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { deleteCities, insertCities, updateCities } from '../../engine/graph/batch-writes.js';
import { containsTest, fold } from '../../engine/graph/folding.js';
import { suggestCities } from '../../engine/graph/name-index.js';
import { runs } from '../support/graphs.js';
import { failureOf, Memory } from '../support/memory.js';

const named = (names, engine?) =>
  Memory.of({ cities: Object.fromEntries(names.map((name, i) => [`c${i}`, { name }])) }, engine);

function suggest(memory, text, limit = 10, graph = memory.graph) {
  const run = memory.engine.startRun();
  const task = suggestCities(graph, text, limit, run);
  for (let pauses = 0; ; pauses++) {
    const { done, value } = task.next();
    if (done) return { slots: value, pauses };
  }
}

/** For names and ids of plain letters and single spaces. */
function bruteForce({ cities }, text, limit) {
  const found = [];
  for (let city = 0; city < cities.slotCount; city++) {
    if (!cities.has(city)) continue;
    const [name, id] = [cities.value(city, 'name') ?? '', cities.id(city)];
    const kind = [
      name === text,
      id === text,
      name.startsWith(text),
      id.startsWith(text),
      name.includes(` ${text}`),
      name === '' && id.includes(` ${text}`),
    ].indexOf(true);
    if (kind >= 0) found.push([kind, (kind % 2 === 0 ? name : id).length, city]);
  }
  found.sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
  return found.slice(0, limit).map(([, , city]) => city);
}

// biome-ignore format: a table
const SPELLINGS = [
  ['Łódź', 'lodz'], ['Tromsø', 'tromso'], ['Gießen', 'giessen'], ['Giessen', 'GIEẞEN'], ['Saint-Étienne', 'saint etienne'],
  ['Saint Etienne', 'saint-étienne'], ['Ærøskøbing', 'aeroskobing'], ['Þórshöfn', 'thorshofn'], ['Đà Nẵng', 'da nang'],
  ['Diyarbakır', 'diyarbakir'], ['İzmir', 'izmir'], ['Ħamrun', 'hamrun'], ['Gəncə', 'gence'], ['Ĳmuiden', 'ijmuiden'],
  ['Shefﬁeld', 'sheffield'], ['Vandœuvre', 'vandoeuvre'], ['L’Aquila', "l'aquila"], ['L’Aquila', 'laquila'],
  ["L'Aquila", 'l aquila'], ['Laquila', "l'aquila"], ['Hawaiʻi', 'hawaii'], ['St. Louis', 'st louis'],
  ['Washington, D.C.', 'washington dc'], ['Frankfurt (Oder)', 'frankfurt oder'], ['Ｔｏｋｙｏ', 'tokyo'],
  ['Βόλος', 'ΒΟΛΟΣ'], ['Ham\u00adburg', 'hamburg'], ['東京', '東'], [1066, '106'],
];

test.each(SPELLINGS)('%s is found and suggested for %s', async (name, typed) => {
  expect(containsTest(typed)(String(name))).toBe(true);
  expect(containsTest(typed)('Elsewhere')).toBe(false);
  expect(suggest(await named(['Elsewhere', name]), typed).slots).toEqual([1]);
});

test('punctuation parts words, and alone finds only itself', () => {
  const found = (search) => ['St Ives', 'Stockholm', 'Saint-Malo'].filter(containsTest(search));
  expect([found('st.'), found('-'), found('k h')]).toEqual([['St Ives'], ['Saint-Malo'], []]);
});

test('search finds all that dropping case and accents finds', () => {
  const plain = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const unit = fc.oneof(fc.constantFrom(..."aAéΣσςİıßẞ -.'´ﬁ\u0301ŉ한"), fc.string({ unit: 'binary', maxLength: 1 }));
  fc.assert(
    fc.property(fc.string({ unit }), fc.nat(9), fc.nat(9), (text, from, length) => {
      const part = [...plain(text)].slice(from, from + length).join('');
      expect(fold(text)).toContain(fold(part));
      expect(containsTest(part)(text)).toBe(true);
    }),
    runs(2000),
  );
});

test('suggestions are those of brute force, in every version', async () => {
  const word = fc.string({ unit: fc.constantFrom('a', 'b', 'я'), minLength: 1, maxLength: 3 });
  const words = fc.array(word, { minLength: 1, maxLength: 3 }).map((list) => list.join(' '));
  const write = fc.array(fc.record({ id: words, name: fc.option(words), isGone: fc.nat(4) }), {
    maxLength: 80,
    size: 'max',
  });
  const questions = fc.array(fc.tuple(fc.oneof(word, words), fc.constantFrom(0, 1, 3, 10, 1000)), { minLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.array(write, { minLength: 1, maxLength: 4 }), questions, async (writes, asked) => {
      const [memory, versions] = [new Memory(), []];
      for (const cities of writes) {
        await memory.change(function* (draft) {
          yield* insertCities(draft, cities, 'REPLACE');
          yield* deleteCities(
            draft,
            cities.filter(({ isGone }) => isGone === 0).map(({ id }) => id),
            false,
          );
        });
        versions.unshift(memory.graph);
        for (const graph of versions)
          for (const [text, limit] of asked)
            expect(suggest(memory, text, limit, graph).slots).toEqual(bruteForce(graph, text, limit));
      }
    }),
    runs(60),
  );
});

const manyNames = (count) =>
  Array.from({ length: count }, (_, i) => `${((i * 7919) % 5003).toString(36)} ${(i % 211).toString(36)}`);

test('a large index is built with pauses, follows a few writes, and renews only the part with many', async () => {
  const memory = await named(manyNames(50_000));
  const check = () => {
    for (const text of ['1', 'c', 'c49', '2a 1', 'new', '5'])
      for (const limit of [10, 3000])
        expect(suggest(memory, text, limit).slots).toEqual(bruteForce(memory.graph, text, limit));
  };
  const rename = (count) => {
    const updates = Array.from({ length: count }, (_, i) => ({
      id: `c${20_000 + i}`,
      properties: { name: `new ${i}` },
    }));
    return memory.change((draft) => updateCities(draft, updates));
  };
  const building = suggest(memory, '1').pauses;
  expect(building).toBeGreaterThan(1000);
  check();
  await rename(100);
  expect(suggest(memory, '1').pauses).toBeLessThan(10);
  check();
  await rename(1000);
  const renewing = suggest(memory, '1').pauses;
  expect([renewing > 100, renewing < building / 2]).toEqual([true, true]);
  check();
});

test('a build that is given up is taken up again', async () => {
  const memory = await named(manyNames(5000));
  const task = suggestCities(memory.graph, '1', 10, memory.engine.startRun());
  for (let step = 0; step < 50; step++) task.next();
  task.return(undefined);
  expect(suggest(memory, '1').slots).toEqual(bruteForce(memory.graph, '1', 10));
});

test('a build keeps to the limit on memory, and a huge name adds little', async () => {
  const engine = new Engine({ limits: { maxSearchMegabytes: 1 } });
  const ask = async ({ graph }, text) => {
    const run = engine.startRun();
    return engine.answer(run, () => suggestCities(graph, text, 10, run));
  };
  const huge = 'a '.repeat(500_000);
  expect(await ask(await named([huge], engine), huge)).toEqual([0]);
  expect((await failureOf(ask(await named(manyNames(16_000), engine), '1'))).code).toBe('LIMIT_EXCEEDED');
});

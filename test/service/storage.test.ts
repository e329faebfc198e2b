import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { insertCities, insertRoads } from '../../engine/graph/batch-writes.js';
import { importFiles } from '../../formats/import.js';
import { Database } from '../../store/database.js';
import { onEachDatabase } from '../support/databases.js';
import { contentsOf } from '../support/files.js';
import { runs } from '../support/graphs.js';
import { scratchFolder } from '../support/processes.js';

const id = fc
  .oneof(fc.constantFrom(',', ', ', '[', ']', 'null', '","', '\\', '\n', '😀'), fc.string({ minLength: 1 }))
  .filter((text) => text.trim() !== '');

onEachDatabase((fresh) => {
  test('any ids and values come back from the tables as they went in', async () => {
    const [location, engine] = [await fresh(), new Engine()];
    const database = await Database.open(location);
    await fc
      .assert(
        fc.asyncProperty(fc.uniqueArray(id, { maxLength: 4 }), fc.jsonValue({ maxDepth: 2 }), async (ids, value) => {
          await database.write('default', (transaction) =>
            engine.answer(engine.startRun(), function* () {
              transaction.resetGraph('default', null);
              yield* insertCities(
                transaction.draft('default'),
                ids.map((id) => ({ id, labels: [id], properties: { value } })),
                'ERROR',
              );
              yield* insertRoads(
                transaction.draft('default'),
                ids.map((id) => ({ id, label: id, from: id, to: ids[0] })),
                'ERROR',
              );
            }),
          );
          const reopened = await Database.open(location);
          await reopened.close();
          expect(contentsOf(reopened.catalog.require('default'))).toEqual(
            contentsOf(database.catalog.require('default')),
          );
        }),
        runs(40),
      )
      .finally(() => database.close());
  });
});

test('neither a dry run nor a rejected write leaves an id or a name in memory', async () => {
  const [database, engine, path] = [await Database.open(':memory:'), new Engine(), join(scratchFolder(), 'roads.csv')];
  onTestFinished(() => database.close());
  writeFileSync(path, 'from,to,distance\na,b,4\n');
  const report = await importFiles(database, engine, [{ path, name: 'roads' }], { dryRun: true });
  const query = "INSERT (:Lost {_id: 'c'}), ({_id: 'c'})";
  const write = database.write('default', (transaction) => engine.execute(transaction, { query }, engine.startRun()));
  await expect(write).rejects.toMatchObject({ code: 'ALREADY_EXISTS' });
  const { cities, roads } = database.catalog.require('default').registry;
  expect([report.roadsInserted, cities.ids.length, roads.ids.length]).toEqual([1, 0, 0]);
  expect([...cities.labelNames, ...roads.labelNames, ...roads.propertyNames]).toEqual([]);
});

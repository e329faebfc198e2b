import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ReadGate } from '../../server/read-gate.js';
import { Database } from '../../store/database.js';

test('reads start one in each turn during a brief exchange with the database, and otherwise together', async () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  const database = { exchangeStartedAt: undefined };
  const gate = new ReadGate(database);
  expect(gate.pass()).toBeUndefined();
  database.exchangeStartedAt = 0;
  const started = [];
  for (const read of [1, 2, 3, 4]) gate.pass().then(() => started.push(read));
  await nextTurn();
  expect(started).toEqual([1]);
  await nextTurn();
  expect(started).toEqual([1, 2]);
  clock.mockReturnValue(1000);
  await nextTurn();
  expect(started).toEqual([1, 2, 3, 4]);
  expect(gate.pass()).toBeUndefined();
});

test('a database tells when it is in an exchange', async () => {
  const database = await Database.open(':memory:');
  onTestFinished(() => database.close());
  const during = [];
  await database.write(
    'default',
    (transaction) => transaction.draft('default').insertCity({ labels: [], properties: {} }),
    () => during.push(database.exchangeStartedAt),
  );
  expect([...during, database.exchangeStartedAt]).toEqual([expect.any(Number), undefined]);
});

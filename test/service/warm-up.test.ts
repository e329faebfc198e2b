import { expect, test } from 'vitest';
import { WarmUp } from '../../server/warm-up.js';

test('every exercise is a question that the engine answers', async () => {
  expect(await new WarmUp().run(1)).toBeGreaterThan(10);
});

test('it asks nothing beside a long query', async () => {
  let asked = 0;
  const warmUp = new WarmUp(() => {
    if (++asked === 3) void warmUp.stop();
    return true;
  });
  expect(await warmUp.run()).toBe(0);
  expect(asked).toBe(3);
});

test('it waits while the server has work, and ends quietly when stopped', async () => {
  const warmUp = new WarmUp();
  warmUp.noteWork();
  const answered = warmUp.run();
  await warmUp.stop();
  expect(await answered).toBe(0);
});

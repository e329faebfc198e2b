import { expect, test } from 'vitest';
import { WarmUp } from '../../server/warm-up.js';

test('every exercise is a question that the engine answers', async () => {
  expect(await new WarmUp().run(1)).toBeGreaterThan(10);
});

test('it waits while the server has work, and ends quietly when stopped', async () => {
  const warmUp = new WarmUp();
  warmUp.noteWork();
  const answered = warmUp.run();
  await warmUp.stop();
  expect(await answered).toBe(0);
});

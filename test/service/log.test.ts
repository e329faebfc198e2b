import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync } from 'node:fs';
import { Writable } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { createLog } from '../../server/log.js';
import { clientOf } from '../support/client.js';
import { WAYLINE } from '../support/processes.js';

/** Logs every query, with 500 characters of its text. */
async function expectToOutlive(stderr, queries) {
  const flags = ['--database', ':memory:', '--port', '0', '--slow-query-ms', '0'];
  const child = spawn(process.execPath, [WAYLINE, 'serve', ...flags], { stdio: ['ignore', 'pipe', stderr] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const client = clientOf(/http:\S+\/graphql/.exec(await once(child.stdout, 'data'))[0]);
  for (let count = 0; count < queries; count++)
    expect(await client.rows(`RETURN size('${'x'.repeat(600)}')`)).toEqual([[600]]);
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual([0, null]);
}

test.skipIf(!existsSync('/dev/full'))(
  'with its log on a full disk the server answers, and stops when told',
  async () => {
    const full = openSync('/dev/full', 'w');
    onTestFinished(() => closeSync(full));
    await expectToOutlive(full, 3);
  },
);

test('so it does when nobody reads its log', () => expectToOutlive('pipe', 600));

test('lines that a stalled reader has no room for are lost, and a later line counts them', () => {
  const [written, waiting] = [[], []];
  const write = (chunk, _encoding, done) => {
    written.push(String(chunk));
    waiting.push(done);
  };
  const log = createLog('info', new Writable({ write }));
  for (let count = 0; count < 30; count++) log.info('x'.repeat(100_000));
  while (waiting.length > 0) waiting.shift()();
  const kept = written.length;
  log.info('back');
  expect(kept).toBe(11);
  expect(
    written[kept]
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([{ msg: 'log lines lost', count: 30 - kept }, { msg: 'back' }]);
});

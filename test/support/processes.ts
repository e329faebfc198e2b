import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { clientOf } from './client.js';
import { root } from './environment.js';

export const WAYLINE = join(root, 'dist/server/wayline.js');

/** A folder that lasts until the end of the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'wayline-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The environment without settings that the developer may have made for a server of their own. */
const cleanEnvironment = (extra) => ({
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(?:WAYLINE_|npm_|NODE_ENV$)/.test(name))),
  ...extra,
});

export function run(program, args, { input = '', env = {}, cwd = root } = {}) {
  return new Promise((resolve) => {
    const child = execFile(
      program,
      args,
      { cwd, env: cleanEnvironment(env), maxBuffer: 2 ** 28 },
      (error, stdout, stderr) => resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
    child.stdin.on('error', () => undefined).end(input);
  });
}

export const wayline = (args, options?) => run(process.execPath, [WAYLINE, ...args], options);

/** A child process that is killed at the end of the test, if it still runs. */
export function start([program, ...args], env = {}) {
  const child = spawn(program, args, { env: cleanEnvironment(env) });
  const exited = once(child, 'exit');
  const handle = {
    pid: child.pid,
    output: '',
    exited,
    async stop(signal = 'SIGKILL') {
      child.kill(signal);
      return (await exited)[0];
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      handle.output += chunk;
    });
  }
  onTestFinished(() => handle.stop());
  return handle;
}

/** `wayline serve` as a real process. `command` is what stands for `wayline`. */
export async function startServerProcess(
  database,
  flags = [],
  { env = {}, command = [process.execPath, WAYLINE], headers = {} } = {},
) {
  const child = start([...command, 'serve', '--database', database, '--port', '0', ...flags], env);
  let hasExited = false;
  child.exited.then(() => {
    hasExited = true;
  });
  for (; !hasExited; await new Promise((resolve) => setTimeout(resolve, 20))) {
    const url = /http:\S+\/graphql/.exec(child.output)?.[0];
    if (url) return Object.assign(child, clientOf(url, headers));
  }
  throw new Error(`The server ended before it was ready: ${child.output}`);
}

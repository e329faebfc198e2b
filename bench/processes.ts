import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import http from 'node:http';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const projectFile = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const WAYLINE = projectFile('dist/server/wayline.js');

const cleanUps: (() => void)[] = [];
process.on('exit', () => {
  for (const cleanUp of cleanUps.reverse()) cleanUp();
});
process.on('SIGINT', () => process.exit(1));

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'wayline-bench-'));
  cleanUps.push(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function wayline(...args: string[]): void {
  execFileSync(process.execPath, [WAYLINE, ...args], { stdio: ['ignore', 'ignore', 'inherit'] });
}

/** A throwaway PostgreSQL server on loopback. Returns its URL. */
export async function startPostgres(): Promise<string> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  const [script, folder] = [projectFile('scripts/postgres.sh'), scratchFolder()];
  const url = execFileSync('bash', [script, 'start', folder, String(port)], { encoding: 'utf8', stdio: 'pipe' }).trim();
  cleanUps.push(() => execFileSync('bash', [script, 'stop', folder]));
  return url;
}

export interface Response<Data> {
  readonly data: Data;
  readonly errors?: readonly { readonly message: string; readonly extensions: { readonly code: string } }[];
  readonly extensions: { readonly version: number };
}

/** `wayline serve` in a process of its own. */
export class Server {
  private readonly agent = new http.Agent({ keepAlive: true });

  private constructor(
    private readonly child: ChildProcess,
    private readonly url: string,
  ) {}

  static async start(database: string, ...flags: string[]): Promise<Server> {
    const args = [WAYLINE, 'serve', '--database', database, '--port', '0', '--log-level', 'error', ...flags];
    const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
    cleanUps.push(() => child.kill('SIGKILL'));
    const [output] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]);
    const url = /http:\S+\/graphql/.exec(String(output))?.[0];
    if (url === undefined) throw new Error('The server ended before it was ready.');
    return new Server(child, url);
  }

  get residentMegabytes(): number {
    return Number(execFileSync('ps', ['-o', 'rss=', '-p', String(this.child.pid)], { encoding: 'utf8' })) / 1024;
  }

  /** Resolves with the whole body, unparsed, so that the client's own work stays out of the figures. */
  post(body: object): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      const request = http.request(
        this.url,
        { method: 'POST', agent: this.agent, headers: { 'content-type': 'application/json' } },
        (response) => {
          const chunks: Buffer[] = [];
          response.on('data', (chunk: Buffer) => chunks.push(chunk)).on('end', () => resolve(Buffer.concat(chunks)));
        },
      );
      request.on('error', reject).end(JSON.stringify(body));
    });
  }

  async send<Data>(body: object): Promise<Response<Data>> {
    return JSON.parse(String(await this.post(body))) as Response<Data>;
  }

  async data<Data>(query: string, variables?: object): Promise<Data> {
    const { data, errors } = await this.send<Data>({ query, variables });
    if (errors) throw new Error(errors[0].message);
    return data;
  }

  async stop(): Promise<void> {
    this.agent.destroy();
    this.child.kill('SIGTERM');
    await once(this.child, 'exit');
  }
}

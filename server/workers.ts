import cluster, { type Worker } from 'node:cluster';
import { once } from 'node:events';
import { AggregatorRegistry } from 'prom-client';
import { messageOf, WaylineError } from '../engine/model.js';
import type { RunningServer } from './server.js';
import type { Siblings } from './service.js';
import type { Settings } from './settings.js';

type Call =
  | { readonly kind: 'committed'; readonly version: number }
  | { readonly kind: 'tellOthers'; readonly call: Call }
  | { readonly kind: 'metrics' | 'prepare' | 'start' | 'stop' };
type Message =
  | { readonly id: number; readonly call: Call }
  | { readonly replyTo: number; readonly result?: unknown; readonly error?: string };

interface Endpoint {
  send?(message: Message, callback: (error: Error | null) => void): unknown;
  on(event: 'message' | 'disconnect', listener: (message: Message) => void): unknown;
}

type Caller = (call: Call) => Promise<unknown>;

const RESTART_DELAY_MS = 1000;

/** Calls in both directions over one IPC channel. A call to a process that has gone resolves with nothing. */
function connect(endpoint: Endpoint, answer: (call: Call) => unknown): Caller {
  const waiting = new Map<number, { resolve(result?: unknown): void; reject(error: Error): void }>();
  const send = (message: Message, onLoss?: () => void): unknown =>
    endpoint.send?.(message, (error) => error && onLoss?.());
  let nextId = 0;
  endpoint.on('message', async (message) => {
    if ('call' in message) {
      try {
        send({ replyTo: message.id, result: await answer(message.call) });
      } catch (error) {
        send({ replyTo: message.id, error: messageOf(error) });
      }
    } else if ('replyTo' in message) {
      const caller = waiting.get(message.replyTo);
      waiting.delete(message.replyTo);
      if (message.error === undefined) caller?.resolve(message.result);
      else caller?.reject(new WaylineError('UNAVAILABLE', message.error));
    }
  });
  endpoint.on('disconnect', () => {
    for (const { resolve } of waiting.values()) resolve();
  });
  return (call) =>
    new Promise((resolve, reject) => {
      waiting.set(nextId, { resolve, reject });
      send({ id: nextId++, call }, () => resolve(undefined));
    });
}

/** Forks `count` copies of this command behind one port, and replaces any that dies. */
export async function startWorkers(count: number): Promise<RunningServer> {
  const aggregator = new AggregatorRegistry();
  const callers = new Map<Worker, Caller>();
  let isClosing = false;

  async function fork(): Promise<string> {
    const worker = cluster.fork();
    const exited = once(worker, 'exit');
    const call = connect(worker as Endpoint, (request) => {
      if (request.kind !== 'tellOthers') return aggregator.clusterMetrics();
      const others = [...callers].filter(([other]) => other !== worker);
      return Promise.all(others.map(([, callOther]) => callOther(request.call)));
    });
    void exited.then(() => callers.delete(worker));
    // A message sent before the worker listens would be lost, so it speaks first.
    await Promise.race([once(worker, 'message'), exited]);
    callers.set(worker, call);
    const url = await call({ kind: 'start' });
    if (typeof url !== 'string') throw new WaylineError('UNAVAILABLE', 'A worker ended before it was ready.');
    void exited.then(replace);
    return url;
  }

  function replace(): void {
    if (isClosing) return;
    process.stderr.write(
      `${JSON.stringify({ level: 'error', time: new Date().toISOString(), msg: 'a worker ended; starting another' })}\n`,
    );
    setTimeout(() => void (isClosing || fork().catch(replace)), RESTART_DELAY_MS);
  }

  async function close(): Promise<void> {
    isClosing = true;
    await Promise.all([...callers.values()].map((call) => call({ kind: 'stop' })));
    for (const worker of Object.values(cluster.workers ?? {})) worker?.process.kill('SIGKILL');
  }

  try {
    const [url] = await Promise.all(Array.from({ length: count }, fork));
    return { url, close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** The life of a forked worker. It ends when the primary process does. */
export async function runWorker(settings: Partial<Settings>): Promise<void> {
  const { startServer } = await import('./server.js');
  // Constructing one makes this process answer the primary's requests for metrics.
  new AggregatorRegistry();
  let server: Awaited<ReturnType<typeof startServer>> | undefined;
  let version = 0;
  const tellOthers = async (news: Call): Promise<void> => void (await call({ kind: 'tellOthers', call: news }));
  const siblings: Siblings = {
    get version(): number {
      return version;
    },
    announce: (committed) => tellOthers({ kind: 'committed', version: committed }),
    prepare: () => tellOthers({ kind: 'prepare' }),
    metrics: async () => String(await call({ kind: 'metrics' })),
  };
  const call = connect(process as Endpoint, async (request) => {
    if (request.kind === 'committed') version = Math.max(version, request.version);
    if (request.kind === 'prepare') await server?.service.sharedCosts.catchUp();
    if (request.kind === 'stop') await server?.close();
    if (request.kind !== 'start') return undefined;
    const started = await startServer(settings, siblings).catch((error: unknown) => {
      setTimeout(() => process.exit(1), RESTART_DELAY_MS);
      throw error;
    });
    AggregatorRegistry.setRegistries(started.service.metrics.registry);
    server = started;
    return started.url;
  });
  // Ctrl-C reaches the whole process group. The primary decides when to stop.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
  process.send?.({});
}

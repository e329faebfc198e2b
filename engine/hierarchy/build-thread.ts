import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { WaylineError } from '../model/errors.js';
import { withHeadroom } from '../runtime/arrays.js';
import type { BuildRequest, BuildResult } from './build.js';
import { blankSize } from './customize.js';
import type { Topology } from './topology.js';
import type { WorkerReply, WorkerRequest } from './worker.js';

/** An idle worker ends, which returns its memory to the system. */
const IDLE_MS = 3000;

/** Runs one build at a time on a worker thread. */
export class BuildThread {
  private worker: Worker | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  /** Carries weights to the worker and comes back, since fresh memory costs fifty times as much as the copy. */
  private staging: ArrayBuffer | undefined;
  private current: { resolve(result: BuildResult | null): void; reject(error: unknown): void } | undefined;

  /** Lets the worker start and claim the memory for a build on this topology, while the weights are still computed. */
  expect(topology: Topology): void {
    if (this.current !== undefined) return;
    const worker = this.wake();
    worker.postMessage(blankSize(topology));
    this.rest(worker);
  }

  /**
   * The request's `weights` are copied. Its `isInScope` moves to the worker, and is empty afterwards.
   * A renewal, whose cost has a hierarchy meanwhile, leaves busy cores to the requests.
   */
  async build(request: BuildRequest, isRenewal: boolean): Promise<BuildResult | null> {
    const worker = this.wake();
    if (isRenewal) worker.postMessage('GIVE_WAY' satisfies WorkerRequest);
    worker.ref();
    try {
      return await new Promise((resolve, reject) => {
        this.current = { resolve, reject };
        const weights = this.staged(request.weights);
        const moved = [weights, request.isInScope].map((array) => array.buffer as ArrayBuffer);
        worker.postMessage({ ...request, weights }, moved);
      });
    } finally {
      this.current = undefined;
      this.rest(worker);
    }
  }

  async stop(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    this.staging = undefined;
    this.current?.reject(new WaylineError('UNAVAILABLE', 'The service is shutting down. Ask again once it is back.'));
    await worker?.terminate();
  }

  private staged(weights: Float64Array): Float64Array {
    const { staging } = this;
    this.staging = undefined;
    const fits = staging !== undefined && staging.byteLength >= weights.byteLength;
    const copy = new Float64Array(
      fits ? staging : new ArrayBuffer(withHeadroom(weights.byteLength)),
      0,
      weights.length,
    );
    copy.set(weights);
    return copy;
  }

  private wake(): Worker {
    clearTimeout(this.idleTimer);
    this.worker ??= this.start();
    return this.worker;
  }

  private rest(worker: Worker): void {
    worker.unref();
    this.idleTimer = setTimeout(() => void this.stop(), IDLE_MS).unref();
  }

  private start(): Worker {
    // Resolved through package.json, so that it is the built file even where this one runs from source.
    const worker = new Worker(createRequire(import.meta.url).resolve('#hierarchy-worker'), { execArgv: [] });
    worker.on('message', ({ result, staging }: WorkerReply) => {
      if (this.worker !== worker) return;
      this.staging = staging;
      this.current?.resolve(result);
    });
    worker.on('error', (error) => {
      if (this.worker !== worker) return;
      this.worker = undefined;
      this.current?.reject(error);
    });
    return worker;
  }
}

import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Cancellation, PathsRequest, PathValue } from '../engine/engine.js';
import type { Catalog, Graph } from '../engine/graphs.js';
import { limitFlag, type Warning, WaylineError } from '../engine/model.js';
import { Turns } from '../store/turns.js';
import { type Backend, RequestContext } from './context.js';

/** What a subscription's question gave at one version. */
export interface LiveAnswer {
  readonly catalog: Catalog;
  /** The names of the graphs that it depends on. */
  readonly read: ReadonlySet<string>;
  readonly outcome: { readonly paths: PathValue[] } | { readonly error: unknown };
  readonly warnings: readonly Warning[];
  readonly milliseconds: number;
}

interface Job {
  readonly askers: Cancellation[];
  /** Unset while it waits. It takes the newest version when it starts. */
  catalog?: Catalog;
}

/** Each is a queue, so that neither a new subscriber nor a quick question waits for all the slow ones. */
type Lane = 'new' | 'quick' | 'slow';

/** A question that takes longer lets the next of its lane start, and goes into the slow lane next time. */
const QUICK_MS = 200;
const RETRY_MS = 250;
const SHARED_LIMITS = ['maxConcurrentSearches', 'maxTotalSearchMegabytes'].map(limitFlag);

/** Answers the questions of all subscriptions in turn, and equal ones together. */
export class LiveQuestions {
  private readonly jobs = new Map<string, { readonly job: Job; readonly answer: Promise<LiveAnswer> }>();
  private readonly turns = new Turns();

  constructor(private readonly backend: Backend) {}

  /** At the present version or a later one. `lastMs` is what the asker's last answer took. */
  async answer(request: PathsRequest, lastMs: number | undefined, asker: Cancellation): Promise<LiveAnswer> {
    const key = JSON.stringify(request);
    const { catalog } = this.backend.database;
    let shared = this.jobs.get(key);
    if (shared === undefined || (shared.job.catalog ?? catalog) !== catalog) {
      const job: Job = { askers: [] };
      const lane = lastMs === undefined ? 'new' : lastMs < QUICK_MS ? 'quick' : 'slow';
      const answer = this.persevere(request, job, lane).finally(() => {
        if (this.jobs.get(key)?.job === job) this.jobs.delete(key);
      });
      shared = { job, answer };
      this.jobs.set(key, shared);
    }
    shared.job.askers.push(asker);
    const answer = await shared.answer;
    // Making a response takes time too, so each asker has a turn of the event loop to itself.
    await this.turns.take('responses', () => nextTurn());
    return answer;
  }

  /** A failure that is due to other work is no answer: it would stand until the next write. */
  private async persevere(request: PathsRequest, job: Job, firstLane: Lane): Promise<LiveAnswer> {
    const cancellation = {
      get aborted(): boolean {
        return job.askers.every(({ aborted }) => aborted);
      },
    };
    for (let lane = firstLane; ; lane = 'slow') {
      const answer = await this.inTurn(lane, () => this.ask(request, job, cancellation));
      const { outcome } = answer;
      if (cancellation.aborted || !('error' in outcome) || !this.isDueToOthers(outcome.error, lane)) return answer;
      job.catalog = undefined;
      await sleep(RETRY_MS);
    }
  }

  private inTurn(lane: Lane, ask: () => Promise<LiveAnswer>): Promise<LiveAnswer> {
    return new Promise((resolve) => {
      void this.turns.take(lane, async () => {
        await nextTurn();
        const answer = ask();
        resolve(answer);
        await (lane === 'slow' ? answer : Promise.race([answer, sleep(QUICK_MS, undefined, { ref: false })]));
      });
    });
  }

  private async ask(request: PathsRequest, job: Job, cancellation: Cancellation): Promise<LiveAnswer> {
    const context = new RequestContext(this.backend, cancellation);
    const { catalog, engine, warnings } = context;
    job.catalog = catalog;
    const read = new Set<string>();
    const require = (name: string): Graph => {
      read.add(name);
      return catalog.require(name);
    };
    const startedAt = performance.now();
    let outcome: LiveAnswer['outcome'];
    try {
      outcome = { paths: await context.ask('paths', (run) => engine.paths({ require }, request, run), request) };
    } catch (error) {
      outcome = { error };
    }
    return { catalog, read, outcome, warnings, milliseconds: performance.now() - startedAt };
  }

  private isDueToOthers(error: unknown, lane: Lane): boolean {
    if (!(error instanceof WaylineError) || this.backend.engine.scheduler.runningCount === 0) return false;
    if (error.code === 'TIMEOUT') return lane !== 'slow';
    return error.code === 'LIMIT_EXCEEDED' && SHARED_LIMITS.some((flag) => error.message.includes(flag));
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { type Catalog, type Graph, imageOfSnapshot, type PreparedCost } from '../engine/graphs.js';
import { backlogOf } from './change-log.js';
import type { Connection } from './connection.js';
import type { RejectedSnapshots } from './read-snapshot.js';
import { type CostNote, type Situation, urgencyOf } from './snapshot-policy.js';
import { LAYOUT, type SnapshotRow, snapshotsOf } from './snapshot-rows.js';
import { type Pace, sweepSnapshots, writeSnapshot } from './write-snapshot.js';

export interface SnapshotReport {
  readonly graph: string;
  readonly version: number;
  readonly costs: number;
  readonly bytes: number;
  readonly milliseconds: number;
}

export interface KeeperOptions {
  readonly preparer: { preparedCosts(graph: Graph): PreparedCost[] };
  readonly onWritten?: (report: SnapshotReport) => void;
  /** The graph was read from its tables instead. */
  readonly onRejected?: (graph: string, reason: string) => void;
  readonly onError?: (graph: string, error: unknown) => void;
}

interface Source {
  readonly connection: Connection;
  readonly rejected: RejectedSnapshots;
  readonly logLength: number;
  catalog(): Catalog;
  /** Calls `look` at a moment when no write to the graph is under way. */
  betweenWrites<Result>(graphName: string, look: () => Result): Promise<Result>;
}

/** What the keeper remembers of one graph. */
interface Watch {
  /** The state in which nothing was left to do. */
  settled: { readonly graph: WeakRef<Graph>; readonly costs: string } | null;
  writtenCosts: readonly CostNote[];
  restsUntil: number;
  retriesAt: number;
}

const LOOK_MS = 1000;
const RETRY_MS = 30_000;
/** A snapshot that has not grown for this long has lost its writer. */
const SILENCE_MS = 15_000;
/** Work on snapshots takes at most one part in this many of a process that has other things to do. */
const TIME_SHARE = 20;
const BUSY_UTILIZATION = 0.15;
/** A burst of requests up to this long is left undisturbed. It has ended after QUIET_MS without work. */
const BURST_MS = 400;
const QUIET_MS = 25;

/** Looks at the graphs now and then, and writes the snapshots that are due, one at a time. */
export class SnapshotKeeper {
  /** By registry, so that it goes with the graph. */
  private readonly watches = new WeakMap<object, Watch>();
  private readonly timer = setInterval(() => void this.look(), LOOK_MS).unref();
  private looking: Promise<void> | undefined;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly source: Source,
    private readonly options: KeeperOptions,
  ) {}

  /** Finishes the work under way at full speed, and then writes what is still due. */
  close(): Promise<void> {
    clearInterval(this.timer);
    this.closing ??= Promise.resolve(this.looking).then(() => this.look());
    return this.closing;
  }

  private look(): Promise<void> {
    this.looking ??= this.tendAll().finally(() => {
      this.looking = undefined;
    });
    return this.looking;
  }

  private async tendAll(): Promise<void> {
    for (const name of this.source.catalog().graphs.keys()) {
      const graph = this.source.catalog().graphs.get(name);
      if (graph === undefined) continue;
      const watch = this.watches.get(graph.registry) ?? {
        settled: null,
        writtenCosts: [],
        restsUntil: 0,
        retriesAt: 0,
      };
      this.watches.set(graph.registry, watch);
      const costs = notesOn(graph, this.options.preparer.preparedCosts(graph));
      const isSettled = watch.settled?.graph.deref() === graph && watch.settled.costs === JSON.stringify(costs);
      if (this.closing === undefined ? isSettled || Date.now() < watch.retriesAt : isSettled && costs.length === 0)
        continue;
      try {
        if (await this.tend(graph, costs, watch))
          watch.settled = { graph: new WeakRef(graph), costs: JSON.stringify(costs) };
      } catch (error) {
        watch.retriesAt = Date.now() + RETRY_MS;
        this.options.onError?.(name, error);
      }
    }
  }

  /** False if something is left for later. */
  private async tend(graph: Graph, costs: readonly CostNote[], watch: Watch): Promise<boolean> {
    const { connection, logLength } = this.source;
    const { stored, isBeingWritten } = await this.survey(graph);
    const isClosing = this.closing !== undefined;
    const elementCount = graph.cities.count + graph.roads.count;
    const urgency = urgencyOf({ elementCount, stored, costs, writtenCosts: watch.writtenCosts, logLength, isClosing });
    if (urgency === 'NOT_DUE') return !isBeingWritten;
    if (isBeingWritten && !(isClosing && urgency === 'NOW')) return false;
    if (!isClosing && urgency === 'SOON' && Date.now() < watch.restsUntil) return false;
    const isWritten = await this.write(graph, watch);
    await sweepSnapshots(connection, (await snapshotsOf(connection.sql, graph.uid)).filter(isObsolete), this.pace);
    return isWritten;
  }

  /** What the database has for the graph, once all that is of no use has been deleted. */
  private async survey({ name, uid }: Graph): Promise<Pick<Situation, 'stored'> & { isBeingWritten: boolean }> {
    const { connection, rejected } = this.source;
    const { sql } = connection;
    const rows = await snapshotsOf(sql, uid);
    const complete = rows.find(({ state }) => state === 'complete');
    const reason = complete && rejected.get(complete.id);
    if (reason !== undefined) this.options.onRejected?.(name, reason);
    let stored: Situation['stored'] = null;
    if (complete?.layout === LAYOUT && reason === undefined) {
      const graph = await sql.selectFrom('wayline_graphs').select('version').where('uid', '=', uid).executeTakeFirst();
      // Commits that memory has not reached yet would not be in a new snapshot either.
      const backlog = await backlogOf(
        sql,
        complete.version,
        Math.min(graph?.version ?? 0, this.source.catalog().version),
      );
      stored = backlog && { costs: notesIn(complete), bytes: complete.bytes, backlog };
    }
    const isLive = ({ state, touched_at }: SnapshotRow): boolean =>
      state === 'writing' && Math.abs(Date.now() - touched_at) < SILENCE_MS;
    const useless = rows.filter((row) => !isLive(row) && (row !== complete || stored === null));
    await sweepSnapshots(connection, useless, this.pace);
    return { stored, isBeingWritten: rows.some(isLive) };
  }

  private async write({ name, uid, registry }: Graph, watch: Watch): Promise<boolean> {
    const taken = await this.source.betweenWrites(name, () => {
      const { graphs, version } = this.source.catalog();
      const graph = graphs.get(name);
      if (graph?.registry !== registry || !registry.isSettled) return null;
      const prepared = this.options.preparer.preparedCosts(graph);
      return { version, costs: notesOn(graph, prepared), image: imageOfSnapshot(graph, prepared) };
    });
    if (taken === null) return false;
    const { version, costs, image } = taken;
    const head = { graph_uid: uid, version, costs: JSON.stringify(costs) };
    const startedAt = Date.now();
    const bytes = await writeSnapshot(this.source.connection, head, image, this.pace).finally(() => image.release());
    const milliseconds = Date.now() - startedAt;
    watch.restsUntil = Date.now() + Math.min(TIME_SHARE * milliseconds, RETRY_MS + milliseconds);
    if (bytes === null) return false;
    watch.writtenCosts = costs;
    this.options.onWritten?.({ graph: name, version, costs: costs.length, bytes, milliseconds });
    return true;
  }

  /** A pause as long as the step lets other processes take the lock, and shows whether this one is busy. */
  private readonly pace: Pace = async (step) => {
    const startedAt = performance.now();
    const result = await step();
    if (this.closing !== undefined) return result;
    const taken = performance.now() - startedAt;
    const goesOnAt = performance.now() + Math.min(Math.max(TIME_SHARE * taken, BURST_MS), LOOK_MS);
    for (let pause = taken; this.closing === undefined; pause = Math.max(taken, QUIET_MS)) {
      const before = performance.eventLoopUtilization();
      await sleep(pause);
      if (performance.eventLoopUtilization(before).utilization <= BUSY_UTILIZATION || performance.now() > goesOnAt)
        break;
    }
    return result;
  };
}

const isObsolete = ({ state }: SnapshotRow): boolean => state === 'obsolete';

function notesOn(graph: Graph, prepared: readonly PreparedCost[]): CostNote[] {
  return prepared.map(({ key, isPinned, isAtFullSpeed, graph: version }) => ({
    key,
    isPinned,
    isFresh: isAtFullSpeed && version === graph,
  }));
}

/** A list that has been damaged counts as empty. */
function notesIn({ costs }: SnapshotRow): CostNote[] {
  try {
    return (JSON.parse(costs) as CostNote[]).map(({ key, isPinned, isFresh }) => ({ key, isPinned, isFresh }));
  } catch {
    return [];
  }
}

import type { Logger } from 'pino';
import type { CostRequest, Engine } from '../engine/engine.js';
import type { Graph } from '../engine/graphs.js';
import { WaylineError } from '../engine/model.js';
import type { Database } from '../store/database.js';
import type { CostMark } from '../store/prepared-costs.js';
import { Turns } from '../store/turns.js';

const LOOK_MS = 500;
/** After a build that failed for want of time or room. */
const RETRY_MS = 10_000;

/** Tells the other servers of a database what was prepared here, and prepares what they were asked for. */
export class SharedCosts {
  /** By registry, since a graph that is loaded anew has lost its hierarchies; then the serial seen for each digest. */
  private readonly seen = new WeakMap<object, Map<string, number>>();
  private readonly turns = new Turns();
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    private readonly database: Database,
    private readonly engine: Engine,
    private readonly log: Logger,
  ) {}

  /** From now on, stored costs get prepared by themselves. */
  follow(afterMs = 0): void {
    if (this.isClosed) return;
    const look = async (): Promise<void> => this.follow((await this.catchUp()) ? LOOK_MS : RETRY_MS);
    this.timer = setTimeout(look, afterMs).unref();
  }

  async share(graph: Graph, key: string, { cost, direction, follow, parameters }: CostRequest): Promise<void> {
    const most = this.engine.preparer.metricsOf(graph).hierarchyAllowance(graph);
    const { digest, serial } = await this.database.preparedCosts.add(
      graph.uid,
      { key, cost, direction, follow, parameters },
      most,
    );
    this.seenOn(graph).set(digest, serial);
  }

  /** Resolves once every stored cost has been tried, with false if one is worth another try. */
  catchUp(): Promise<boolean> {
    return this.turns.take('', async () => {
      let isDone = true;
      // The database's own poll reports an outage.
      for (const mark of await this.database.preparedCosts.marks().catch(() => [])) {
        const graph = [...this.database.catalog.graphs.values()].find(({ uid }) => uid === mark.graph_uid);
        if (this.isClosed || graph === undefined || this.seenOn(graph).get(mark.digest) === mark.serial) continue;
        if (await this.prepare(graph.name, mark)) this.seenOn(graph).set(mark.digest, mark.serial);
        else isDone = false;
      }
      return isDone;
    });
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
  }

  private async prepare(name: string, mark: CostMark): Promise<boolean> {
    const { database, engine } = this;
    try {
      const stored = await database.preparedCosts.read(mark);
      // The cost may read what its asker wrote just before.
      await database.refresh();
      const { catalog } = database;
      if (stored === undefined || engine.preparer.isRestored(catalog.require(name), stored.key)) return true;
      const { cost, direction, follow, parameters } = stored;
      await engine.prepare(catalog, { graph: name, cost, direction, follow, parameters }, engine.startRun());
      return true;
    } catch (err) {
      if (!this.isClosed) this.log.warn({ graph: name, err }, 'stored cost not prepared');
      return err instanceof WaylineError && !['TIMEOUT', 'LIMIT_EXCEEDED', 'UNAVAILABLE'].includes(err.code);
    }
  }

  private seenOn({ registry }: Graph): Map<string, number> {
    const seen = this.seen.get(registry) ?? new Map<string, number>();
    this.seen.set(registry, seen);
    return seen;
  }
}

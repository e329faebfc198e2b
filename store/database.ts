import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Catalog, compacted, Transaction } from '../engine/graphs.js';
import { messageOf, WaylineError } from '../engine/model.js';
import { DEFAULT_LOG_LENGTH, followLog, LogEntry, type News, newsAfter } from './change-log.js';
import { connect } from './connect.js';
import { type Connection, codeOf, describeLocation, type Send } from './connection.js';
import { Damage } from './integrity.js';
import { loadCatalog } from './load-graphs.js';
import { migrate } from './migrate.js';
import { NodeOrders } from './node-orders.js';
import { PreparedCostTable } from './prepared-costs.js';
import type { RejectedSnapshots } from './read-snapshot.js';
import { type SaveProgress, saveGraph } from './save-graphs.js';
import { type KeeperOptions, SnapshotKeeper } from './snapshot-keeper.js';
import type { Sql } from './tables.js';
import { Turns } from './turns.js';

export interface DatabaseOptions {
  /** Entries that the change log keeps. */
  readonly logLength?: number | undefined;
}

export interface Committed<Result> {
  readonly result: Result;
  /** The state right after the write. */
  readonly catalog: Catalog;
}

interface Events {
  change: [];
  /** The database stopped answering, or with `undefined` is back. */
  outage: [error: unknown];
}

/** The turn of whatever moves `catalog`. No graph can have this name. */
const CATALOG_TURN = '';
const BRIEF_WAIT_MS = 250;
/** Finding damage can take a whole load, which is too much for each poll. */
const DAMAGE_RETRY_MS = 10_000;

/** The stored graphs, and their copy in memory. Memory changes only after a commit, so it never runs ahead. */
export class Database extends EventEmitter<Events> {
  readonly orders: NodeOrders;
  readonly preparedCosts: PreparedCostTable;
  isReachable = true;
  /** The newest version seen in the database, which memory may not have reached yet. */
  newestVersion: number;
  /** When memory was last known to hold every commit. */
  currentAt: number = Date.now();
  /** Set while a commit or a look for news is under way, on the clock of `performance`. */
  exchangeStartedAt: number | undefined;
  private readonly turns = new Turns();
  private nextRefresh: Promise<void> | undefined;
  private briefWait: Promise<void> | undefined;
  private poller: NodeJS.Timeout | undefined;
  private keeper: SnapshotKeeper | undefined;
  private damage: { readonly error: Damage; readonly retriesAt: number } | undefined;
  private isClosed = false;

  private constructor(
    private readonly connection: Connection,
    public catalog: Catalog,
    private readonly rejected: RejectedSnapshots,
    private readonly options: DatabaseOptions & { readonly isTransient: boolean },
  ) {
    super();
    this.setMaxListeners(0);
    this.orders = new NodeOrders(connection);
    this.preparedCosts = new PreparedCostTable(connection);
    this.newestVersion = catalog.version;
  }

  static async open(location: string, options: DatabaseOptions = {}): Promise<Database> {
    let connection: Connection | undefined;
    try {
      connection = await connect(location);
      await migrate(connection);
      const rejected: RejectedSnapshots = new Map();
      const catalog = await connection.reading((sql) => loadCatalog(sql, rejected));
      return new Database(connection, catalog, rejected, { ...options, isTransient: location === ':memory:' });
    } catch (error) {
      await connection?.close().catch(() => undefined);
      const reason = messageOf(error) || codeOf(error);
      throw new WaylineError('UNAVAILABLE', `Cannot open ${describeLocation(location)}: ${reason}.`, undefined, {
        cause: error,
      });
    }
  }

  /** What the operator should be told at start, if anything. */
  get warning(): string | undefined {
    return this.connection.warning;
  }

  /** From now on, other processes' writes show up by themselves. */
  follow(): void {
    const wake = (): void => void this.refresh().catch(() => undefined);
    this.connection.onAnnouncement(wake);
    this.poller = setInterval(wake, this.connection.pollMs).unref();
  }

  /** From now on, and once more at `close`, graphs get a new snapshot whenever one is due. */
  keepSnapshots(options: KeeperOptions): void {
    if (this.options.isTransient) return;
    const source = {
      connection: this.connection,
      rejected: this.rejected,
      logLength: this.options.logLength ?? DEFAULT_LOG_LENGTH,
      catalog: (): Catalog => this.catalog,
      betweenWrites: <Result>(name: string, look: () => Result): Promise<Result> =>
        this.turns.take(`graph ${name}`, async () => look()),
    };
    this.keeper ??= new SnapshotKeeper(source, options);
  }

  /** Resolves once memory holds everything that was committed before the call. */
  refresh(): Promise<void> {
    this.nextRefresh ??= this.turns.take(CATALOG_TURN, () => {
      this.nextRefresh = undefined;
      const { connection } = this;
      return this.reach(
        async () => void (await this.catchUp(connection.sql, (load) => connection.reading(load))),
        'Nothing was changed.',
      );
    });
    return this.nextRefresh;
  }

  /** Lets a request see what another process has just written. It does not wait long for a large change to load. */
  catchUpBriefly(): Promise<void> | undefined {
    if (!this.isClosed && this.connection.hasNews()) {
      const wait: Promise<void> = Promise.race([this.refresh(), sleep(BRIEF_WAIT_MS, undefined, { ref: false })])
        .catch(() => undefined)
        .then(() => {
          if (this.briefWait === wait) this.briefWait = undefined;
        });
      this.briefWait = wait;
    }
    return this.briefWait;
  }

  /**
   * Commits the changes that `work` makes, all or none. It first runs without a lock, so a slow statement holds up
   * only writes to the same graph here. If another writer got in between, it runs again under the lock.
   */
  write<Result>(
    graphName: string,
    work: (transaction: Transaction) => Result | Promise<Result>,
    onProgress?: SaveProgress,
  ): Promise<Committed<Result>> {
    return this.turns.take(`graph ${graphName}`, async () => {
      await this.refresh();
      let transaction = new Transaction(this.catalog);
      let result: Result;
      // Two waits for the database: for the lock with the news, and for the commit with all that is sent before it.
      const commit = async (sql: Sql, send: Send): Promise<number> => {
        await send(sql.updateTable('wayline_state').set({ id: 1 }).compile());
        const state = await this.catchUp(sql, (load) => load(sql));
        if (!transaction.holdsFor(this.catalog)) {
          transaction.close();
          transaction = new Transaction(this.catalog);
          result = await work(transaction);
        }
        const [changed, version] = [transaction.changedGraphs(), state.version + 1];
        const entry = new LogEntry(changed);
        for (const [name, graph] of changed)
          await saveGraph(sql, send, this.catalog.graphs.get(name), graph, version, entry, onProgress);
        await entry.append(sql, send, version, state.loggedBytes, this.options.logLength ?? DEFAULT_LOG_LENGTH);
        await this.connection.announce(send);
        return version;
      };
      try {
        result = await work(transaction);
        if (transaction.changedGraphs().size === 0) return { result, catalog: transaction.base };
        return await this.turns.take(CATALOG_TURN, async () => {
          const outcome = 'The write was stored either whole or not at all; check which before sending it again.';
          const version = await this.reach(() => this.connection.writing(commit), outcome);
          const changed = transaction.changedGraphs();
          const catalog = this.catalog.with(changed, version);
          this.publish(
            catalog.with(new Map([...changed].map(([name, graph]) => [name, graph && compacted(graph)])), version),
          );
          return { result, catalog };
        });
      } finally {
        transaction.close();
      }
    });
  }

  /** Lets the writes under way finish. */
  async close(): Promise<void> {
    clearInterval(this.poller);
    this.connection.hurry();
    await this.turns.idle();
    await this.keeper?.close();
    await this.turns.idle();
    this.isClosed = true;
    await this.connection.close();
  }

  /** Where the log does not lead on, the graphs are loaded, for which `inOneState` must hold the database still. */
  private async catchUp(
    sql: Sql,
    inOneState: (load: (sql: Sql) => Promise<Catalog>) => Promise<Catalog>,
  ): Promise<News> {
    if (this.damage !== undefined && Date.now() < this.damage.retriesAt) throw this.damage.error;
    const news = await newsAfter(sql, this.catalog.version);
    this.newestVersion = news.version;
    if (news.version === this.catalog.version) {
      this.currentAt = Date.now();
      return news;
    }
    const followed = await followLog(sql, this.catalog, news);
    try {
      const isCurrent = followed.version === news.version;
      this.publish(isCurrent ? followed : await inOneState((own) => loadCatalog(own, this.rejected, followed)));
    } catch (error) {
      if (error instanceof Damage) this.damage = { error, retriesAt: Date.now() + DAMAGE_RETRY_MS };
      throw error;
    }
    return news;
  }

  private publish(catalog: Catalog): void {
    this.catalog = catalog;
    this.newestVersion = catalog.version;
    this.currentAt = Date.now();
    this.emit('change');
  }

  /** Turns the driver's errors, which may quote SQL or addresses, into one that users may see. */
  private async reach<Result>(job: () => Promise<Result>, outcome: string): Promise<Result> {
    if (this.isClosed) throw new WaylineError('UNAVAILABLE', 'The database has been closed.');
    this.exchangeStartedAt = performance.now();
    try {
      const result = await job();
      if (!this.isReachable) this.emit('outage', undefined);
      this.isReachable = true;
      return result;
    } catch (error) {
      if (error instanceof WaylineError) throw error;
      if (this.isReachable) this.emit('outage', error);
      this.isReachable = false;
      throw new WaylineError('UNAVAILABLE', `${troubleOf(error)} ${outcome}`, undefined, { cause: error });
    } finally {
      this.exchangeStartedAt = undefined;
    }
  }
}

function troubleOf(error: unknown): string {
  if (error instanceof Damage) return `The database cannot be followed, because ${error.message}.`;
  const code = codeOf(error);
  if (code === 'SQLITE_FULL' || code === '53100') return "The database's disk is full. Free some space.";
  if (code.startsWith('SQLITE_IOERR'))
    return 'The database file cannot be written. Check its disk and the space on it.';
  if (code.startsWith('SQLITE_READONLY') || code === '25006') return 'The database is read-only.';
  if (code.startsWith('SQLITE_BUSY') || code === '55P03')
    return 'Another writer has held the database for too long. Try again later.';
  return 'The database is not available. Try again shortly.';
}

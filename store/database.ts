import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Catalog, compacted, Transaction } from '../engine/graphs.js';
import { messageOf, WaylineError } from '../engine/model.js';
import { DEFAULT_LOG_LENGTH, followLog, LogEntry } from './change-log.js';
import { connect } from './connect.js';
import { type Connection, codeOf, describeLocation } from './connection.js';
import { loadCatalog, storedVersion } from './load-graphs.js';
import { migrate } from './migrate.js';
import { NodeOrders } from './node-orders.js';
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

/** The stored graphs, and their copy in memory. Memory changes only after a commit, so it never runs ahead. */
export class Database extends EventEmitter<Events> {
  readonly orders: NodeOrders;
  isReachable = true;
  /** The newest version seen in the database, which memory may not have reached yet. */
  newestVersion: number;
  /** When memory was last known to hold every commit. */
  currentAt: number = Date.now();
  private readonly turns = new Turns();
  private nextRefresh: Promise<void> | undefined;
  private briefWait: Promise<void> | undefined;
  private poller: NodeJS.Timeout | undefined;
  private keeper: SnapshotKeeper | undefined;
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
      return this.reach(async () => {
        const version = await storedVersion(this.connection.sql);
        if (version === this.catalog.version) this.currentAt = Date.now();
        else await this.connection.reading(async (sql) => this.catchUp(sql, await storedVersion(sql)));
      }, 'Nothing was changed.');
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
      const commit = async (sql: Sql): Promise<number> => {
        const lock = sql.updateTable('wayline_state').set({ id: 1 }).returning(['version', 'logged_bytes']);
        const state = await lock.executeTakeFirstOrThrow();
        await this.catchUp(sql, state.version);
        if (!transaction.holdsFor(this.catalog)) {
          transaction.close();
          transaction = new Transaction(this.catalog);
          result = await work(transaction);
        }
        const [changed, version] = [transaction.changedGraphs(), state.version + 1];
        const entry = new LogEntry(changed);
        for (const [name, graph] of changed)
          await saveGraph(sql, this.catalog.graphs.get(name), graph, version, entry, onProgress);
        await entry.append(sql, version, state.logged_bytes, this.options.logLength ?? DEFAULT_LOG_LENGTH);
        await this.connection.announce(sql);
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
    await this.turns.idle();
    await this.keeper?.close();
    await this.turns.idle();
    this.isClosed = true;
    await this.connection.close();
  }

  /** `sql` must see the database at `version` throughout. */
  private async catchUp(sql: Sql, version: number): Promise<void> {
    this.newestVersion = version;
    if (version === this.catalog.version) return;
    const followed = await followLog(sql, this.catalog, version);
    this.publish(followed.version === version ? followed : await loadCatalog(sql, this.rejected, followed));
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
    }
  }
}

function troubleOf(error: unknown): string {
  const code = codeOf(error);
  if (code === 'SQLITE_FULL' || code === '53100') return "The database's disk is full. Free some space.";
  if (code.startsWith('SQLITE_IOERR'))
    return 'The database file cannot be written. Check its disk and the space on it.';
  if (code.startsWith('SQLITE_READONLY') || code === '25006') return 'The database is read-only.';
  if (code.startsWith('SQLITE_BUSY') || code === '55P03')
    return 'Another writer has held the database for too long. Try again later.';
  return 'The database is not available. Try again shortly.';
}

import type { GraphQLSchema } from 'graphql';
import {
  type Answer,
  type CostRequest,
  Engine,
  type MatrixRequest,
  type PathsRequest,
  type ReachableRequest,
  type Run,
  type ServiceAreasRequest,
  type Table,
  type TextRequest,
} from '../engine/engine.js';
import {
  type ChangeCounts,
  type CityData,
  DEFAULT_GRAPH,
  insertCities,
  insertRestrictions,
  insertRoads,
  type RestrictionData,
  type RoadData,
} from '../engine/graphs.js';
import type { Limits, Warning } from '../engine/model.js';
import { RequestContext } from '../resolvers/context.js';
import { DEFAULT_REQUEST_LIMITS } from '../resolvers/request-limits.js';
import { Database } from '../store/database.js';
import { type Route, routeOf } from './route.js';

export interface WaylineOptions {
  /** A SQLite file, or a postgres:// URL. Without one, nothing outlasts the process. */
  readonly database?: string;
  readonly limits?: Partial<Limits>;
  readonly onWarning?: (warning: Warning) => void;
}

/** The engine without a server. Requests take the arguments of the GraphQL field of the same name. */
export class Wayline {
  readonly #database: Database;
  readonly #engine: Engine;
  readonly #onWarning: WaylineOptions['onWarning'];

  private constructor(database: Database, { limits, onWarning }: WaylineOptions) {
    this.#database = database;
    this.#engine = new Engine({ limits, orderStore: database.orders });
    this.#onWarning = onWarning;
    database.keepSnapshots({ preparer: this.#engine.preparer });
  }

  static async open(options: WaylineOptions = {}): Promise<Wayline> {
    const database = await Database.open(options.database ?? ':memory:');
    database.follow();
    return new Wayline(database, options);
  }

  async paths(request: PathsRequest): Promise<Route[]> {
    const paths = await this.#ask((run) => this.#engine.paths(this.#database.catalog, request, run));
    return paths.map(routeOf);
  }

  /** Null where there is no path. */
  async matrix(request: MatrixRequest): Promise<(number | null)[][]> {
    const rows = await this.#ask((run) => this.#engine.matrix(this.#database.catalog, request, run));
    return rows.map((row) => row.map((cost) => (cost === Infinity ? null : cost)));
  }

  async reachable(request: ReachableRequest): Promise<{ cityId: string; cost: number }[]> {
    const reached = await this.#ask((run) => this.#engine.reachable(this.#database.catalog, request, run));
    return reached.map(({ city, cost }) => ({ cityId: city.id, cost }));
  }

  serviceAreas(request: ServiceAreasRequest): Promise<{ maxCost: number; geometry: object }[]> {
    return this.#ask((run) => this.#engine.serviceAreas(this.#database.catalog, request, run));
  }

  table(request: TextRequest): Promise<Table> {
    return this.#ask((run) => this.#engine.table(this.#database.catalog, request, run));
  }

  /** Inserts cities, then roads, then restrictions: all or none. */
  async insert({
    graph = DEFAULT_GRAPH,
    cities = [],
    roads = [],
    restrictions = [],
  }: {
    graph?: string;
    cities?: readonly CityData[];
    roads?: readonly RoadData[];
    restrictions?: readonly RestrictionData[];
  }): Promise<void> {
    await this.#database.write(graph, (transaction) =>
      this.#ask((run) =>
        this.#engine.answer(run, function* () {
          yield* insertCities(transaction.draft(graph), cities, 'ERROR');
          yield* insertRoads(transaction.draft(graph), roads, 'ERROR');
          yield* insertRestrictions(transaction.draft(graph), restrictions);
        }),
      ),
    );
  }

  async execute({
    statement,
    ...options
  }: Omit<TextRequest, 'query'> & { readonly statement: string }): Promise<ChangeCounts & { table: Table | null }> {
    const { result } = await this.#database.write(options.graph ?? DEFAULT_GRAPH, async (transaction) => {
      const table = await this.#ask((run) => this.#engine.execute(transaction, { ...options, query: statement }, run));
      return { ...transaction.counts, table };
    });
    return result;
  }

  async prepare(request: Omit<CostRequest, 'roadFilter' | 'avoidArea' | 'ignoreRestrictions'> = {}): Promise<void> {
    await this.#ask((run) => this.#engine.prepare(this.#database.catalog, request, run));
  }

  /** For a GraphQL server of your own, which must then see to access and to the size of requests and responses. Call `context` for each request. */
  async graphql(): Promise<{ schema: GraphQLSchema; context(): object }> {
    const { buildSchema } = await import('../resolvers/build-schema.js');
    const onRun = (_field: string, run: Run): void => this.#report(run);
    const backend = { engine: this.#engine, database: this.#database, limits: DEFAULT_REQUEST_LIMITS, onRun };
    return { schema: buildSchema(), context: () => new RequestContext(backend) };
  }

  async close(): Promise<void> {
    await this.#engine.close();
    await this.#database.close();
  }

  async #ask<Result>(call: (run: Run) => Answer<Result>): Promise<Result> {
    const run = this.#engine.startRun();
    const result = await call(run);
    this.#report(run);
    return result;
  }

  #report({ warnings }: Run): void {
    for (const warning of warnings) this.#onWarning?.(warning);
  }
}

import { Engine } from '../../engine/engine.js';
import { insertCities, insertRestrictions, insertRoads } from '../../engine/graph/batch-writes.js';
import { Catalog, Transaction } from '../../engine/graph/catalog.js';

/** The engine with graphs in memory and no database. */
export class Memory {
  catalog = Catalog.empty();
  /** The last call's run. */
  run;

  constructor(readonly engine = new Engine()) {}

  /** `roads` are [from, to, properties, label]. They get the ids r0, r1, and so on. */
  static async of({ cities = {}, roads = [], restrictions = [], setup = [], cityLabel = 'City' }, engine?) {
    const memory = new Memory(engine);
    const ids = new Set([...Object.keys(cities), ...roads.flatMap((road) => road.slice(0, 2))]);
    await memory.change(function* (draft) {
      yield* insertCities(
        draft,
        [...ids].map((id) => ({ id, labels: [cityLabel], properties: cities[id] })),
        'ERROR',
      );
      yield* insertRoads(
        draft,
        roads.map(([from, to, properties, label], i) => ({ id: `r${i}`, from, to, properties, label })),
        'ERROR',
      );
      yield* insertRestrictions(
        draft,
        restrictions.map((run) => ({ roads: run })),
      );
    });
    for (const statement of setup) await memory.execute(statement);
    return memory;
  }

  get graph() {
    return this.catalog.require('default');
  }

  async ask(method, request, source = this.catalog) {
    this.run = this.engine.startRun();
    return this.engine[method](source, request, this.run);
  }

  paths(request) {
    return this.ask('paths', typeof request === 'string' ? { query: request } : request);
  }

  async rows(query, parameters?) {
    return (await this.ask('table', { query, parameters })).rows;
  }

  async commit(work) {
    const transaction = new Transaction(this.catalog);
    try {
      const result = await work(transaction);
      this.catalog = this.catalog.with(transaction.changedGraphs(), this.catalog.version + 1);
      return result;
    } finally {
      transaction.close();
    }
  }

  change(task) {
    return this.commit((transaction) =>
      this.engine.answer(this.engine.startRun(), () => task(transaction.draft('default'))),
    );
  }

  execute(query, parameters?) {
    return this.commit(async (transaction) => {
      const table = await this.ask('execute', { query, parameters }, transaction);
      return { ...transaction.counts, table };
    });
  }
}

export const routeOf = (path) => path.cityIds.join(' ');

export async function failureOf(promise) {
  return promise.then(
    () => undefined,
    (error) => error,
  );
}

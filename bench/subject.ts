import assert from 'node:assert/strict';
import { Engine, type PathsRequest, type PathValue, type Run } from '../engine/engine.js';
import { DEFAULT_GRAPH, type Draft, type Graph, type Task, Transaction } from '../engine/graphs.js';
import { Database } from '../store/database.js';
import type { Pair } from './baseline.js';
import { seededRandom } from './measure.js';

/** The engine on a stored graph. Its writes go to memory only, so that commit time is not part of any figure. */
export class Subject {
  lastRun: Run | undefined;
  catalog: Database['catalog'];

  private constructor(
    private readonly database: Database,
    readonly engine: Engine,
  ) {
    this.catalog = database.catalog;
  }

  static async open(location: string): Promise<Subject> {
    const database = await Database.open(location);
    const limits = { timeoutMs: 120_000, maxSearchMegabytes: 4096, maxTotalSearchMegabytes: 4096 };
    return new Subject(database, new Engine({ orderStore: database.orders, autoPrepareCities: Infinity, limits }));
  }

  get graph(): Graph {
    return this.catalog.require(DEFAULT_GRAPH);
  }

  startRun(): Run {
    this.lastRun = this.engine.startRun();
    return this.lastRun;
  }

  paths(request: PathsRequest): PathValue[] | Promise<PathValue[]> {
    return this.engine.paths(this.catalog, request, this.startRun());
  }

  ends([source, target]: Pair): { from: string[]; to: string[] } {
    const { cities } = this.graph;
    return { from: [cities.id(source)], to: [cities.id(target)] };
  }

  async change(work: (draft: Draft) => Task<unknown>): Promise<void> {
    const transaction = new Transaction(this.catalog);
    await this.engine.answer(this.startRun(), () => work(transaction.draft(DEFAULT_GRAPH)));
    this.catalog = this.catalog.with(transaction.changedGraphs(), this.catalog.version + 1);
  }

  async close(): Promise<void> {
    await this.engine.close();
    await this.database.close();
  }
}

export function randomPairs(cities: number, count: number, seed: number): Pair[] {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => [random(cities), random(cities)] as const);
}

/** The paths must be distinct, connected, cheapest first, and start at `bestCost`. */
export function checkPaths(
  paths: readonly PathValue[],
  [source, target]: Pair,
  bestCost: number,
  property: string | null,
): void {
  assert.equal(paths[0]?.cost ?? Infinity, bestCost);
  assert.equal(new Set(paths.map(({ arcs }) => arcs.join())).size, paths.length);
  for (const [index, { graph, arcs, start, cost }] of paths.entries()) {
    let [city, total] = [start, 0];
    for (const road of arcs.map((arc) => arc >> 1)) {
      assert.equal(graph.roadFrom(road), city);
      city = graph.roadTo(road);
      total += property === null ? 1 : (graph.roads.properties(road)[property] as number);
    }
    assert.deepEqual([start, city, total], [source, target, cost]);
    assert.ok(index === 0 || cost >= paths[index - 1].cost);
  }
}

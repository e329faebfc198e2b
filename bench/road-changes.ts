import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { PathValue } from '../engine/engine.js';
import { adjacencyOf, type Draft, deleteRoads, insertRoads, type Task, updateRoads } from '../engine/graphs.js';
import { Baseline, type Pair } from './baseline.js';
import { inD, median, type Report, timed } from './measure.js';
import { COST, type Course } from './road-queries.js';
import { checkPaths, type Subject } from './subject.js';

const WRITES = 21;
const NEW_COSTS = 5;
/** Long enough for the idle worker to end. */
const REST_MS = 3500;

export async function measureChanges(subject: Subject, { pairs, best, d }: Course, report: Report): Promise<void> {
  const long = pairs.filter((pair) => (best.get(pair)?.cities.length ?? 0) > 2);
  const route = (pair: Pair, cost = COST): PathValue[] | Promise<PathValue[]> =>
    subject.paths({ ...subject.ends(pair), cost });
  const check = (paths: PathValue[], pair: Pair): void =>
    checkPaths(paths, pair, new Baseline(subject.graph, COST).route(pair).cost, COST);
  const isThroughHierarchy = (): boolean => subject.lastRun?.algorithms.join() === 'CONTRACTION_HIERARCHY';
  const add = (name: string, times: readonly number[]): void =>
    report.add(name, median(times), 'ms', inD(median(times), d));

  // The road in the middle of a best route is one that many shortcuts stand on.
  const updates: number[] = [];
  for (const [index, pair] of long.slice(0, WRITES).entries()) {
    const { roads } = (await route(pair))[0];
    const { id, properties } = roads[roads.length >> 1];
    const distance = Math.ceil((properties[COST] as number) * (index % 2 === 0 ? 10 : 0.5));
    const [milliseconds, paths] = await timed(async () => {
      await subject.change((draft) => updateRoads(draft, [{ id, properties: { distance } }]));
      return route(pair);
    });
    assert.ok(isThroughHierarchy());
    check(paths, pair);
    updates.push(milliseconds);
  }
  add('Updating a road on the route, then that route', updates);

  // A road between two random cities is the hardest kind to insert: the hierarchy has no link for it.
  const timings = { inserting: [[], [], []], deleting: [[], [], []] } as Record<string, number[][]>;
  const changeAndRoute = async (kind: string, pair: Pair, change: (draft: Draft) => Task<unknown>): Promise<void> => {
    const start = performance.now();
    await subject.change(change);
    adjacencyOf(subject.graph);
    timings[kind][0].push(performance.now() - start);
    const paths = await route(pair);
    assert.equal(subject.lastRun?.hierarchy?.state, 'READY');
    timings[kind][1].push(performance.now() - start);
    while (!isThroughHierarchy()) {
      await sleep(2);
      await route(pair);
    }
    timings[kind][2].push(performance.now() - start);
    check(paths, pair);
    check(await route(pair), pair);
  };
  for (const [index, pair] of long.slice(0, WRITES).entries()) {
    const { from, to } = subject.ends(pair);
    const id = `shortcut${index}`;
    await changeAndRoute('inserting', pair, (draft) =>
      insertRoads(draft, [{ id, from: from[0], to: to[0], distance: 1000 }], 'ERROR'),
    );
    await changeAndRoute('deleting', pair, (draft) => deleteRoads(draft, [id]));
  }
  add('Inserting a road: applied in memory', timings.inserting[0]);
  add('Inserting a road: first route, guided by the hierarchy', timings.inserting[1]);
  add('Inserting a road: hierarchy whole again', timings.inserting[2]);
  add('Deleting a road: applied in memory', timings.deleting[0]);
  add('Deleting a road: hierarchy whole again', timings.deleting[2]);

  const untilFullyFast = async (cost: string, weigh: (distance: number) => number): Promise<number> => {
    const [milliseconds, paths] = await timed(async () => {
      await subject.engine.prepare(subject.catalog, { cost }, subject.startRun());
      return route(long[0], cost);
    });
    assert.ok(isThroughHierarchy());
    const baseline = new Baseline(subject.graph, COST);
    assert.equal(paths[0].cost, baseline.route(long[0], baseline.weight.map(weigh)).cost);
    return milliseconds;
  };
  const [inARow, afterRest]: number[][] = [[], []];
  for (let factor = 2; factor < 2 + NEW_COSTS; factor++)
    inARow.push(await untilFullyFast(`${factor} * ${COST}`, (distance) => factor * distance));
  add('A new cost expression, until fully fast', inARow);
  for (let toll = 100; afterRest.length < NEW_COSTS; toll += 100) {
    await sleep(REST_MS);
    afterRest.push(await untilFullyFast(`${COST} + ${toll}`, (distance) => distance + toll));
  }
  add('The same after a rest, when the worker must start again', afterRest);
}

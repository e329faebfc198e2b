import { hierarchyMatrix } from '../hierarchy/cost-matrix.js';
import { isPauseDue } from '../runtime/stretch.js';
import { first, STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import { routesBetweenPlaces } from './between-places.js';
import { Dijkstra } from './dijkstra.js';
import type { Network } from './network.js';
import { asPlace, type Door, directWays, type Place, type Spot } from './places.js';
import { rankOfPart } from './route.js';
import type { RouteQuestion } from './rules.js';
import { growUntil } from './search-tree.js';
import { TripSearch } from './trip-search.js';

/** A search for one legal route under a hierarchy's bound takes about as long as a plain one needs for so many cities. */
const CITIES_PER_GUIDED_ROUTE = 2500;

/** The least rank from each source to each target, without any path; null if the question needs those. */
export function* rankMatrix(
  question: RouteQuestion,
  sources: readonly Spot[],
  targets: readonly Spot[],
  space: Workspace,
): Task<number[][] | null> {
  const { network, rules, weights, budgets, turns, split } = question;
  if (weights === 'ANY_SIGN' || rules.minHops > 0 || rules.maxHops < Infinity || rules.prefixFilter || budgets)
    return null;
  if (turns === undefined && areCities(sources) && areCities(targets))
    return yield* cityMatrix(question, sources, targets, space);
  if (turns === undefined ? network.parts.cityFilter !== null : rules.mode !== 'WALK') return null;
  const [froms, tos] = [sources.map(asPlace), targets.map(asPlace)];
  const [entries, exits] = [froms.flatMap((place) => place.entries), tos.flatMap((place) => place.exits)];
  space.charge(8 * entries.length * exits.length);
  let between: readonly ArrayLike<number>[] | undefined;
  if (turns === undefined) between = yield* cityMatrix(question, entries.map(cityOf), exits.map(cityOf), space);
  else if (split) between = yield* split.matrix(entries, exits, turns, space);
  const closings = exits.map(({ arc, at }) => rankOfPart(question, arc, 0, at));
  const rows: number[][] = [];
  let firstEntry = 0;
  for (const from of froms) {
    let firstExit = 0;
    const row = tos.map((to) => {
      let least = leastDirect(question, from, to);
      for (let i = 0; i < from.entries.length; i++) {
        const opening = rankOfPart(question, from.entries[i].arc, from.entries[i].at, 1);
        for (let j = firstExit; j < firstExit + to.exits.length; j++)
          least = Math.min(least, opening + (between?.[firstEntry + i][j] ?? Number.NaN) + closings[j]);
      }
      firstExit += to.exits.length;
      return least;
    });
    firstEntry += from.entries.length;
    yield* inWorkspace(space.run, (own) => searchUnknown(question, from, tos, row, own));
    rows.push(row);
    yield;
  }
  return rows;
}

const areCities = (spots: readonly Spot[]): spots is readonly number[] =>
  spots.every((spot) => typeof spot === 'number');
const cityOf = ({ city }: Door): number => city;

function leastDirect(question: RouteQuestion, from: Place, to: Place): number {
  if (from.entries.every(({ arc }) => arc < 0)) return Infinity;
  return Math.min(...directWays(from, to).map(([entry, exit]) => rankOfPart(question, entry.arc, entry.at, exit.at)));
}

/** Fills the cells of a row that are NaN: one by one if they are few, and otherwise from one search. */
function* searchUnknown(
  question: RouteQuestion,
  from: Place,
  tos: readonly Place[],
  row: number[],
  space: Workspace,
): Task<void> {
  const unknown = [...row.keys()].filter((column) => Number.isNaN(row[column]));
  if (unknown.length === 0) return;
  if (question.shortcuts !== null && unknown.length * CITIES_PER_GUIDED_ROUTE <= question.network.cityCount) {
    for (const column of unknown)
      row[column] = (yield* first(routesBetweenPlaces(question, from, tos[column], space.run)))?.cost ?? Infinity;
    return;
  }
  const exitsAt = new Map<number, [column: number, exit: Door][]>();
  for (const column of unknown) {
    row[column] = leastDirect(question, from, tos[column]);
    for (const exit of tos[column].exits)
      exitsAt
        .set(exit.city, exitsAt.get(exit.city) ?? [])
        .get(exit.city)
        ?.push([column, exit]);
  }
  const search = TripSearch.from(question, from, space);
  for (let steps = 1, done = 0; done < unknown.length; steps++) {
    for (const [column, exit] of exitsAt.get(search.step()) ?? [])
      row[column] = Math.min(row[column], search.costThrough(exit));
    while (done < unknown.length && row[unknown[done]] <= search.frontier) done++;
    if (steps % (STEPS_PER_PAUSE >> 2) === 0 || isPauseDue()) yield;
  }
}

function* cityMatrix(
  { network, shortcuts }: RouteQuestion,
  sources: readonly number[],
  targets: readonly number[],
  space: Workspace,
): Task<number[][]> {
  const transposed = (columns: number[][]): number[][] => sources.map((_, row) => columns.map((column) => column[row]));
  if (shortcuts?.coversEveryRoad && !network.isFiltered) {
    space.run.use('CONTRACTION_HIERARCHY');
    if (network.flip === 0) return yield* hierarchyMatrix(shortcuts, sources, targets, space);
    return transposed(yield* hierarchyMatrix(shortcuts, targets, sources, space));
  }
  space.run.use('DIJKSTRA');
  if (sources.length <= targets.length) return yield* plainMatrix(network, sources, targets, space);
  return transposed(yield* plainMatrix(network.reversed(), targets, sources, space));
}

function* plainMatrix(
  network: Network,
  sources: readonly number[],
  targets: readonly number[],
  space: Workspace,
): Task<number[][]> {
  const search = new Dijkstra(network, space);
  const rows: number[][] = [];
  for (const source of sources) {
    search.clear();
    search.addStart(source);
    for (const target of targets) yield* growUntil(search, target);
    rows.push(targets.map((target) => search.labels.distance[target]));
    yield;
  }
  return rows;
}

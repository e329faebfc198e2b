import { expect } from 'vitest';

export const ties = (a, b) => Math.abs(a - b) <= 1e-12 * Math.max(1, Math.abs(a), Math.abs(b));

/** The ways to leave each city, as { road, from, to, properties, label }. */
export function stepsOf({ roads }, directionOf) {
  return roads.flatMap(([from, to, properties, label = 'Road'], index) => {
    const direction = directionOf(label);
    const step = { road: `r${index}`, properties, label };
    const along = direction === 'OUTBOUND' || direction === 'ANY' ? [{ ...step, from, to }] : [];
    return direction === 'INBOUND' || (direction === 'ANY' && from !== to)
      ? [...along, { ...step, from: to, to: from }]
      : along;
  });
}

export function obeys(mode, cities, roads) {
  const distinct = (items) => new Set(items).size === items.length;
  if (mode === 'SIMPLE') return distinct(cities.slice(1)) && distinct(cities.slice(0, -1));
  return mode === 'WALK' || distinct(mode === 'TRAIL' ? roads : cities);
}

/** Every path from `source`, by trying every step. */
export function everyPath(steps, source, { mode, minHops, maxHops, isPassable = (_city) => true }) {
  const found = [];
  const extend = (cities, taken) => {
    const roads = taken.map((step) => step.road);
    if (!obeys(mode, cities, roads)) return;
    if (taken.length >= minHops)
      found.push({ cities, roads, steps: taken, cost: taken.reduce((sum, step) => sum + step.properties.w, 0) });
    if (taken.length === maxHops || (taken.length > 0 && !isPassable(cities.at(-1)))) return;
    for (const step of steps) if (step.from === cities.at(-1)) extend([...cities, step.to], [...taken, step]);
  };
  extend([source], []);
  return found;
}

const keyOf = (cities, roads) => `${cities} / ${roads}`;

/** Checks that `answer` is a right selection from `candidates`: real paths, each once, with the best values, best first. */
export function expectSelection(answer, candidates, { count, isGrouped, byCost, hasCost }) {
  const byKey = new Map();
  for (const path of candidates.toSorted((a, b) => b.cost - a.cost)) byKey.set(keyOf(path.cities, path.roads), path);
  const readValue = (path) => (byCost ? path.cost : path.roads.length);
  const partitionOf = ({ cities }) => `${cities[0]} ${cities.at(-1)}`;
  const keys = answer.map((path) => keyOf(path.cityIds, path.roadIds));
  expect(keys.filter((key) => !byKey.has(key))).toEqual([]);
  expect(new Set(keys).size).toBe(keys.length);
  const given = keys.map((key) => byKey.get(key));
  const wrongCosts = answer.filter((path, i) => !ties(path.cost, hasCost ? given[i].cost : given[i].roads.length));
  expect(wrongCosts.map((path) => [path.roadIds, path.cost])).toEqual([]);

  const all = [...byKey.values()];
  const rounded = (values) => values.map((value) => Number(value.toFixed(9)) + 0);
  for (const partition of new Set(all.map(partitionOf))) {
    const values = rounded(all.filter((path) => partitionOf(path) === partition).map(readValue)).sort((a, b) => a - b);
    const best = [...new Set(values)].slice(0, count);
    const wanted = isGrouped ? values.filter((value) => best.includes(value)) : values.slice(0, count);
    expect(rounded(given.filter((path) => partitionOf(path) === partition).map(readValue)), partition).toEqual(wanted);
  }
}

/** Floyd and Warshall. A city on a negative cycle has a negative cost to itself. */
export function allCosts(ids, steps) {
  const costs = Object.fromEntries(
    ids.map((a) => [a, Object.fromEntries(ids.map((b) => [b, a === b ? 0 : Infinity]))]),
  );
  for (const { from, to, properties } of steps) costs[from][to] = Math.min(costs[from][to], properties.w);
  for (const via of ids)
    for (const a of ids) for (const b of ids) costs[a][b] = Math.min(costs[a][b], costs[a][via] + costs[via][b]);
  return costs;
}

/** Dijkstra's algorithm as the textbook has it. */
export function plainCosts(steps, source) {
  const costs = new Map([[source, 0]]);
  const open = new Set([source]);
  const leaving = new Map();
  for (const step of steps) leaving.set(step.from, [...(leaving.get(step.from) ?? []), step]);
  while (open.size > 0) {
    const city = [...open].reduce((a, b) => (costs.get(a) <= costs.get(b) ? a : b));
    open.delete(city);
    for (const { to, properties } of leaving.get(city) ?? []) {
      if (costs.get(city) + properties.w >= (costs.get(to) ?? Infinity)) continue;
      costs.set(to, costs.get(city) + properties.w);
      open.add(to);
    }
  }
  return costs;
}

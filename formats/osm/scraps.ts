import type { Task } from '../../engine/graphs.js';
import type { Arrays } from './arrays.js';
import type { Network } from './network.js';
import { PointGrid } from './point-grid.js';

/**
 * A part with less road than `metres` is a scrap if most of it lies within `reach` of a longer network. So a closed car
 * park is one, and the roads of an island are not.
 */
const SCRAP_SIZES = [
  { metres: 2000, reach: 1000 },
  { metres: 10_000, reach: 300 },
];
/** Less than this is a scrap wherever it lies, unless the map has nothing longer. */
const LEAST_METRES = 500;

/** Marks the stretches that lie outside every network in which each city can reach each other. */
export function* findScraps(network: Network, arrays: Arrays): Task<Uint8Array> {
  const { extract, stretchCount, cityCount } = network;
  const partOf = yield* strongParts(network, arrays);
  const lengths = arrays.make(Float64Array, cityCount);
  // The stretches within each part, as linked lists that end in -1.
  const [heads, links] = [arrays.make(Int32Array, cityCount).fill(-1), arrays.make(Int32Array, stretchCount)];
  const parts: number[] = [];
  for (let stretch = 0; stretch < stretchCount; stretch++) {
    const part = partOf[network.from(2 * stretch)];
    if (part !== partOf[network.to(2 * stretch)]) continue;
    if (heads[part] < 0) parts.push(part);
    links[stretch] = heads[part];
    heads[part] = stretch;
    lengths[part] += network.metres.at(stretch);
    yield;
  }

  const isScrap = arrays.make(Uint8Array, stretchCount);
  if (parts.length === 0) return isScrap;
  isScrap.fill(1);
  const longest = parts.reduce((best, part) => (lengths[part] > lengths[best] ? part : best));
  const candidates = parts.filter((part) => part === longest || lengths[part] >= LEAST_METRES);
  const kept = new PointGrid(arrays, extract.nodeAt.length + stretchCount, (step) => extract.positionAt(step));
  for (const part of candidates.sort((a, b) => lengths[b] - lengths[a])) {
    const reach = SCRAP_SIZES.find(({ metres }) => lengths[part] < metres)?.reach;
    let nearMetres = 0;
    for (let stretch = heads[part]; stretch >= 0 && reach !== undefined; stretch = links[stretch]) {
      for (const city of [network.from(2 * stretch), network.to(2 * stretch)])
        if (!kept.within(network.positionOf(city), reach).next().done) nearMetres += network.metres.at(stretch) / 2;
      yield;
    }
    if (nearMetres > lengths[part] / 2) continue;
    for (let stretch = heads[part]; stretch >= 0; stretch = links[stretch]) {
      isScrap[stretch] = 0;
      const [first, last] = network.spanOf(stretch);
      for (let step = Math.ceil(first); step <= last; step++) kept.add(step);
      yield;
    }
  }
  return isScrap;
}

/** Tarjan's strongly connected components, without recursion. Each city gets the number of one city of its part. */
function* strongParts(network: Network, arrays: Arrays): Task<Int32Array> {
  const [partOf, order, lowest, nextRoad, path, open] = Array.from({ length: 6 }, () =>
    arrays.make(Int32Array, network.cityCount),
  );
  partOf.fill(-1);
  let [seen, depth, openCount] = [0, 0, 0];
  const enter = (city: number): void => {
    order[city] = lowest[city] = ++seen;
    nextRoad[city] = network.firstRoadFrom(city);
    path[depth++] = open[openCount++] = city;
  };
  for (let root = 0; root < network.cityCount; root++) {
    if (order[root] === 0) enter(root);
    while (depth > 0) {
      const city = path[depth - 1];
      const road = nextRoad[city];
      if (road >= 0) {
        nextRoad[city] = network.roadAfter(road);
        const next = network.to(road);
        if (order[next] === 0) enter(next);
        else if (partOf[next] < 0) lowest[city] = Math.min(lowest[city], order[next]);
        continue;
      }
      if (--depth > 0) lowest[path[depth - 1]] = Math.min(lowest[path[depth - 1]], lowest[city]);
      if (lowest[city] === order[city]) while (partOf[city] < 0) partOf[open[--openCount]] = city;
      yield;
    }
  }
  return partOf;
}

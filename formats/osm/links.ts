import type { Task } from '../../engine/graphs.js';
import type { Arrays } from './arrays.js';
import type { Network } from './network.js';
import { PointGrid } from './point-grid.js';

/**
 * A part with less road than `metres` is no network if most of it lies within `reach` of a longer network. So the
 * roads of an island are one, and a closed car park is not.
 */
const SMALL_PARTS = [
  { metres: 2000, reach: 1000 },
  { metres: 10_000, reach: 300 },
];
/** Less than this is no network wherever it lies, unless the map has nothing longer. */
const LEAST_METRES = 500;

/** How a stretch is linked to the map's networks, as bits. A scrap has neither, and a stub at the border has one. */
export const Link = { none: 0, leadsIn: 1, leadsOut: 2, both: 3 } as const;

/** The `Link` of each stretch. */
export function* findLinks(network: Network, arrays: Arrays): Task<Uint8Array> {
  const { partOf, sorted } = yield* strongParts(network, arrays);
  const ofStretch = arrays.make(Uint8Array, network.stretchCount);
  const ofPart = yield* findNetworks(network, partOf, arrays);
  if (ofPart === undefined) return ofStretch.fill(Link.both);
  for (const city of sorted) {
    for (let road = network.firstRoadFrom(city); road >= 0; road = network.roadAfter(road))
      ofPart[partOf[city]] |= ofPart[partOf[network.to(road)]] & Link.leadsIn;
    yield;
  }
  for (const city of sorted.reverse()) {
    for (let road = network.firstRoadFrom(city); road >= 0; road = network.roadAfter(road)) {
      const [leadsOut, next] = [ofPart[partOf[city]] & Link.leadsOut, partOf[network.to(road)]];
      ofPart[next] |= leadsOut;
      ofStretch[road >> 1] = leadsOut | (ofPart[next] & Link.leadsIn);
    }
    yield;
  }
  return ofStretch;
}

/** `Link.both` for each part that is a network in its own right. Undefined if no road has a way back. */
function* findNetworks(network: Network, partOf: Int32Array, arrays: Arrays): Task<Uint8Array | undefined> {
  const { extract, stretchCount, cityCount } = network;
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

  if (parts.length === 0) return undefined;
  const ofPart = arrays.make(Uint8Array, cityCount);
  const longest = parts.reduce((best, part) => (lengths[part] > lengths[best] ? part : best));
  const candidates = parts.filter((part) => part === longest || lengths[part] >= LEAST_METRES);
  const kept = new PointGrid(arrays, extract.nodeAt.length + stretchCount, (step) => extract.positionAt(step));
  for (const part of candidates.sort((a, b) => lengths[b] - lengths[a])) {
    const reach = SMALL_PARTS.find(({ metres }) => lengths[part] < metres)?.reach;
    let nearMetres = 0;
    for (let stretch = heads[part]; stretch >= 0 && reach !== undefined; stretch = links[stretch]) {
      for (const city of [network.from(2 * stretch), network.to(2 * stretch)])
        if (!kept.within(network.positionOf(city), reach).next().done) nearMetres += network.metres.at(stretch) / 2;
      yield;
    }
    if (nearMetres > lengths[part] / 2) continue;
    ofPart[part] = Link.both;
    for (let stretch = heads[part]; stretch >= 0; stretch = links[stretch]) {
      const [first, last] = network.spanOf(stretch);
      for (let step = Math.ceil(first); step <= last; step++) kept.add(step);
      yield;
    }
  }
  return ofPart;
}

/**
 * Tarjan's strongly connected components, without recursion. Each city gets the number of one city of its part.
 * `sorted` lists the cities part by part, each part after all those that it leads to.
 */
function* strongParts(network: Network, arrays: Arrays): Task<{ partOf: Int32Array; sorted: Int32Array }> {
  const [partOf, sorted, order, lowest, nextRoad, path, open] = Array.from({ length: 7 }, () =>
    arrays.make(Int32Array, network.cityCount),
  );
  partOf.fill(-1);
  let [seen, depth, openCount, sortedCount] = [0, 0, 0, 0];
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
      while (lowest[city] === order[city] && partOf[city] < 0) {
        const member = open[--openCount];
        partOf[member] = city;
        sorted[sortedCount++] = member;
      }
      yield;
    }
  }
  return { partOf, sorted };
}

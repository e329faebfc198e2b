import type { Task } from '../../engine/graphs.js';
import type { Arrays } from './arrays.js';
import { bannedRuns } from './banned-runs.js';
import type { Network } from './network.js';

/** A junction of more stretches than this is taken to have a way on, which keeps the work linear. */
const MAX_ARMS = 16;

/**
 * Marks as scraps the one-way roads from which every legal turn leads to a scrap, and those that only scraps lead to.
 * Roads are peeled off until each that remains has a turn into another. Bans of more than two roads are passed over.
 */
export function* markTraps(network: Network, isScrap: Uint8Array, arrays: Arrays): Task<void> {
  const banned = new Set<string>();
  let hasRuns = false;
  for (const turn of network.extract.turns.values()) {
    const runs = bannedRuns(network, turn);
    for (const run of typeof runs === 'string' ? [] : runs) {
      hasRuns = true;
      arrays.heap.take(64);
      if (run.length === 2) banned.add(run.join());
      yield;
    }
    yield;
  }
  if (!hasRuns) return;

  // The roads that start at each city, whether they exist or not, as linked lists that end in -1.
  const roadCount = 2 * network.stretchCount;
  const [heads, links] = [arrays.make(Int32Array, network.cityCount).fill(-1), arrays.make(Int32Array, roadCount)];
  for (let road = 0; road < roadCount; road++) {
    links[road] = heads[network.from(road)];
    heads[network.from(road)] = road;
    yield;
  }
  const armsAt = (city: number): number[] => {
    const arms: number[] = [];
    for (let arm = heads[city]; arm >= 0 && arms.length <= MAX_ARMS; arm = links[arm]) arms.push(arm);
    return arms;
  };
  const isLegal = (road: number, next: number): boolean => {
    const isBack = next === (road ^ 1);
    if (isBack && armsAt(network.to(road)).some((arm) => arm !== next && network.travelOn(arm))) return false;
    return !banned.has(`${road},${next}`);
  };

  // With `flip`, the same peeling runs against the traffic: `road` then stands for the road in its other direction.
  const peeled = [0, 1].map(() => arrays.make(Uint8Array, roadCount));
  let remainingCount = 0;
  for (const [flip, isPeeled] of peeled.entries()) {
    const remains = (road: number): boolean =>
      !isPeeled[road] && !isScrap[road >> 1] && !!network.travelOn(road ^ flip);
    const leadsOn = (road: number): boolean => {
      const arms = armsAt(network.to(road));
      return (
        arms.length > MAX_ARMS ||
        arms.some((next) => remains(next) && (flip ? isLegal(next ^ 1, road ^ 1) : isLegal(road, next)))
      );
    };
    for (let start = 0; start < roadCount; start++) {
      if (!isScrap[start >> 1] && network.travelOn(start ^ flip)) remainingCount++;
      for (const open = [start]; open.length > 0; yield) {
        const road = open.pop() as number;
        if (!remains(road) || leadsOn(road)) continue;
        isPeeled[road] = 1;
        remainingCount--;
        open.push(...armsAt(network.from(road)).map((arm) => arm ^ 1));
      }
    }
  }
  // Where no road leads on for ever, as on a map of one junction, none is worse than another.
  if (remainingCount === 0) return;
  for (let road = 0; road < roadCount; road++) {
    if ((peeled[0][road] || peeled[1][road ^ 1]) && !network.travelOn(road ^ 1)) isScrap[road >> 1] = 1;
    yield;
  }
}

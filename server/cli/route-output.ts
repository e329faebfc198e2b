import { geometryOf, legsOf, type PathValue, stepsOf, tradeOffOf } from '../../engine/engine.js';
import type { Elements } from '../../engine/graphs.js';
import { routeOf } from '../../library/route.js';
import { alignColumns, amount, roadCount } from './terminal.js';

function nameOf(elements: Elements, slot: number): string | undefined {
  const name = elements.value(slot, 'name');
  return typeof name === 'string' || typeof name === 'number' ? String(name) : undefined;
}

function describe(path: PathValue, index: number): string {
  const { cities, roads } = path.graph;
  const cityName = (slot: number): string => nameOf(cities, slot) ?? cities.id(slot);
  const tradeOff = tradeOffOf(path);
  const totals = [
    `cost ${amount(path.cost)}`,
    ...(tradeOff === null ? [] : [`trade-off ${amount(tradeOff)}`]),
    roadCount(path.length),
  ];
  const rows = legsOf(path).flatMap((leg, place, legs) => {
    const before = legs.slice(0, place).reduce((sum, { cost }) => sum + cost, 0);
    return stepsOf(leg).map(({ from, to, road, cost, totalCost }, step) => [
      '',
      `${cityName(from)} -> ${cityName(to)}${step === leg.length - 1 && place < legs.length - 1 ? ' (stop)' : ''}`,
      nameOf(roads, road) ?? roads.id(road),
      `+${amount(cost)}`,
      amount(before + totalCost),
    ]);
  });
  const heading = `${index + 1}. ${cityName(path.start)} to ${cityName(path.target.slot)}: ${totals.join(', ')}`;
  return [heading, ...alignColumns(rows)].join('\n');
}

export function itinerary(paths: readonly PathValue[]): string {
  return paths.map(describe).join('\n\n');
}

export function json(paths: readonly PathValue[]): string {
  return JSON.stringify(paths.map(routeOf).map((route) => ({ ...route, steps: route.steps, legs: route.legs })));
}

/** A path through a city without coordinates has a null geometry. */
export function geojson(paths: readonly PathValue[]): string {
  const features = paths.map((path) => ({
    type: 'Feature',
    geometry: geometryOf(path),
    properties: { ...routeOf(path), legCosts: legsOf(path).map(({ cost }) => cost) },
  }));
  return JSON.stringify({ type: 'FeatureCollection', features });
}

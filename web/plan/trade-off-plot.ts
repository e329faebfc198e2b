import { svgElement } from '../dom.js';
import type { Trip } from './answers.js';
import type { GraphFacts } from './graph-facts.js';
import type { Plan } from './plan.js';
import { unitOf } from './units.js';

const [WIDTH, HEIGHT] = [360, 170];
const [LEFT, RIGHT, TOP, BOTTOM] = [72, 344, 26, 134];

function axisOf(values: number[], start: number, end: number): { ticks: number[]; at(value: number): number } {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return {
    ticks: [...new Set([least, most])],
    at: (value) => start + (end - start) * (most > least ? (value - least) / (most - least) : 0.5),
  };
}

/** One point for each route, in the order of the routes. The list beside it does the same by keyboard. */
export function tradeOffPlot(
  trips: readonly Trip[],
  { cost, secondCost }: Plan,
  facts: GraphFacts,
  choose: (index: number) => void,
): SVGElement {
  const [costs, seconds] = [trips.map((trip) => trip.cost), trips.map((trip) => trip.tradeOff ?? 0)];
  const [x, y] = [axisOf(costs, LEFT, RIGHT), axisOf(seconds, BOTTOM, TOP)];
  const [formatX, formatY] = [cost, secondCost].map((expression) => unitOf(facts, expression).format);
  const text = (words: string, left: number, top: number, anchor: string): SVGElement =>
    svgElement('text', { x: left, y: top, 'text-anchor': anchor }, words);
  const places = trips.map((_, i) => [x.at(costs[i]), y.at(seconds[i])]);
  const points = places.map(([cx, cy], i) => {
    const title = svgElement('title', {}, `${formatX(costs[i])}, ${formatY(seconds[i])}`);
    const point = svgElement('circle', { cx, cy, r: trips.length > 25 ? 3 : 5 }, title);
    point.addEventListener('click', () => choose(i));
    return point;
  });
  return svgElement(
    'svg',
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: 'img', 'aria-label': `Plot of ${secondCost} against ${cost}` },
    svgElement('path', { class: 'axes', d: `M${LEFT - 10},${TOP - 8}V${BOTTOM + 10}H${RIGHT + 10}` }),
    svgElement('polyline', { points: places.join(' ') }),
    ...x.ticks.map((tick, i) => text(formatX(tick), x.at(tick) + (i ? 10 : -10), HEIGHT - 10, i ? 'end' : 'start')),
    ...y.ticks.map((tick) => text(formatY(tick), LEFT - 16, y.at(tick) + 4, 'end')),
    text(secondCost, 4, 11, 'start'),
    x.ticks.length > 1 ? text(cost || 'roads', (LEFT + RIGHT) / 2, HEIGHT - 10, 'middle') : '',
    ...points,
  );
}

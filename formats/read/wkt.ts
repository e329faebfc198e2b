import type { Position } from '../../engine/graphs.js';
import type { Budget } from '../input/budget.js';

/** The points of a LINESTRING in well-known text. Undefined for any other value, and for a line that is not in degrees. */
export function readWktLine(value: unknown, budget: Budget): Position[] | undefined {
  const opening = typeof value === 'string' ? /^\s*LINESTRING\s*(?:(?:ZM?|M)\s*)?\(/i.exec(value) : null;
  const rest = opening?.input.slice(opening[0].length).trimEnd();
  if (!rest?.endsWith(')')) return undefined;
  const points = rest.slice(0, -1).split(',', budget.most.values);
  budget.check('values', 3 * points.length, 'a LINESTRING');
  const line = points.map((point) => point.trim().split(/\s+/, 2).map(Number) as Position);
  const isOnGlobe = ([longitude, latitude]: Position): boolean =>
    Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90;
  return line.length >= 2 && line.every(isOnGlobe) ? line : undefined;
}

import type { Position } from '../graph/spatial-index.js';
import { badArgument } from '../model/arguments.js';

const MAX_PRECISION = 10;

/** Google's encoded polyline: latitude first, with `precision` decimal places. */
export function encodePolyline(positions: readonly Position[], precision: number): string {
  if (!Number.isInteger(precision) || precision < 0 || precision > MAX_PRECISION)
    throw badArgument(`\`precision\` must be a whole number from 0 to ${MAX_PRECISION}, not ${precision}.`);
  const scale = 10 ** precision;
  // Halves go away from zero, as the format's reference does it.
  const scaled = (degrees: number): number => Math.sign(degrees) * Math.round(Math.abs(degrees) * scale);
  return positions
    .map(([longitude, latitude], index) => {
      const [x, y] = index === 0 ? [0, 0] : positions[index - 1];
      return encodeNumber(scaled(latitude) - scaled(y)) + encodeNumber(scaled(longitude) - scaled(x));
    })
    .join('');
}

/** Without bit operators, whose 32 bits are too few from precision 7. */
function encodeNumber(value: number): string {
  let rest = value < 0 ? -2 * value - 1 : 2 * value;
  let text = '';
  for (; rest >= 32; rest = Math.floor(rest / 32)) text += String.fromCharCode(63 + 32 + (rest % 32));
  return text + String.fromCharCode(63 + rest);
}

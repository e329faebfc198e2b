import { metresBetween } from '../geo/sphere.js';
import { readKey } from '../graph/properties.js';
import { quote } from '../model/errors.js';
import { spend } from './fuel.js';
import { asNumber, asString, finite } from './operator.js';
import { readOrFail } from './read.js';
import { EvaluationError, isElement, isMap, type MapValue, type Value, wrongType } from './values.js';

// A point is a map of its components, so it is stored, exported and passed as a parameter like any other.

const SYSTEMS = [
  { crs: 'cartesian', srid: 7203, isGeographic: false, hasHeight: false },
  { crs: 'cartesian-3d', srid: 9157, isGeographic: false, hasHeight: true },
  { crs: 'wgs-84', srid: 4326, isGeographic: true, hasHeight: false },
  { crs: 'wgs-84-3d', srid: 4979, isGeographic: true, hasHeight: true },
] as const;
const STEPS_TO_LOCATE = 10;

interface Point {
  readonly system: (typeof SYSTEMS)[number];
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

/** From a map, or from the properties of a city. Null if a coordinate is. */
function locate(value: Value): Point | null {
  if (!isMap(value) && !isElement(value)) throw wrongType('a point, or a map of its coordinates', value);
  spend(STEPS_TO_LOCATE);
  const read = (name: string): Value => (isMap(value) ? readKey(value, name) : readOrFail(value, name));
  const has = (name: string): boolean => (isMap(value) ? Object.hasOwn(value, name) : read(name) !== null);
  const inDegrees = has('longitude') || has('latitude');
  const names = inDegrees ? ['longitude', 'latitude'] : ['x', 'y'];
  if (isMap(value) && !names.every(has)) throw new EvaluationError('A point needs x and y, or longitude and latitude.');
  const height = ['height', 'z'].find(has);
  const coordinates = (height ? [...names, height] : names).map(read);
  if (coordinates.includes(null)) return null;
  const [x, y, z = 0] = coordinates.map(asNumber);
  const system = systemOf(read('crs'), read('srid'), inDegrees, height !== undefined);
  if (system.isGeographic && (Math.abs(x) > 180 || Math.abs(y) > 90))
    throw new EvaluationError(`Longitude ${x} and latitude ${y} must be within ±180 and ±90.`);
  return { system, x, y, z };
}

function systemOf(crs: Value, srid: Value, inDegrees: boolean, hasHeight: boolean): Point['system'] {
  const name = crs === null ? null : asString(crs).slice(0, 20).toLowerCase().replace(/-2d$/, '');
  const fitting = SYSTEMS.filter((each) => each.hasHeight === hasHeight && (each.isGeographic || !inDegrees));
  const id = srid === null ? null : asNumber(srid);
  const system = fitting.find((each) => (name ?? each.crs) === each.crs && (id ?? each.srid) === each.srid);
  if (system !== undefined) return system;
  const choices = fitting.map((each) => `${quote(each.crs)} (${each.srid})`).join(' or ');
  throw new EvaluationError(`The crs or srid does not fit these coordinates. Use ${choices}.`);
}

export function toPoint(value: Value): MapValue | null {
  const point = locate(value);
  if (point === null) return null;
  const { x, y, z, system } = point;
  const degrees = system.isGeographic && { longitude: x, latitude: y, ...(system.hasHeight && { height: z }) };
  return { ...degrees, x, y, ...(system.hasHeight && { z }), crs: system.crs, srid: system.srid };
}

/** In metres on the globe. Null between two systems. */
export function distanceBetween(from: Value, to: Value): number | null {
  const [a, b] = [locate(from), locate(to)];
  if (a === null || b === null || a.system !== b.system) return null;
  const level = a.system.isGeographic ? metresBetween([a.x, a.y], [b.x, b.y]) : Math.hypot(a.x - b.x, a.y - b.y);
  return finite(Math.hypot(level, a.z - b.z));
}

/** A box whose west lies east of its east crosses the date line. */
export function isWithinBox(value: Value, lowerLeft: Value, upperRight: Value): boolean | null {
  const [point, low, high] = [value, lowerLeft, upperRight].map(locate);
  if (!point || point.system !== low?.system || point.system !== high?.system) return null;
  const isBetween = (axis: 'x' | 'y' | 'z'): boolean => low[axis] <= point[axis] && point[axis] <= high[axis];
  const wraps = point.system.isGeographic && low.x > high.x;
  return (wraps ? point.x >= low.x || point.x <= high.x : isBetween('x')) && isBetween('y') && isBetween('z');
}

import { Duration } from '../graph/duration.js';
import { SHAPE_PROPERTY } from '../graph/line-string.js';
import { bytesOfText, OBJECT_BYTES, SLOT_BYTES } from './bytes.js';
import { checkRoom, countBytes, spend, stepsToScan } from './fuel.js';
import { keysOf } from './maps.js';
import {
  describe,
  documentOf,
  type ElementValue,
  EvaluationError,
  isElement,
  isList,
  isMap,
  type MapValue,
  PathValue,
  RoadValue,
  readProperty,
  type Value,
  wrongType,
} from './values.js';

// Reading from a city, road or path looks like a look-up, but can make a new value of any size.

const LISTED_ELEMENT_BYTES = SLOT_BYTES + OBJECT_BYTES;
/** A point of a shape once it is unpacked, from about four bytes. */
const POINT_BYTES = OBJECT_BYTES + 3 * SLOT_BYTES;
const STEPS_FOR_DOCUMENT = 12;
/** Making more cities or roads than this at once is mostly the work of the garbage collector. */
const FEW_ELEMENTS = 10_000;

/** Call before making a list of cities or roads. */
export function spendOnElements(count: number): void {
  spend(count <= FEW_ELEMENTS ? count >> 2 : 4 * count);
  checkRoom(0, LISTED_ELEMENT_BYTES * count);
}

function payForElements(count: number): void {
  spendOnElements(count);
  countBytes(OBJECT_BYTES + LISTED_ELEMENT_BYTES * count);
}

/** Call before reading all its properties, or its shape, which is unpacked for that. */
export function payForShape(element: ElementValue): void {
  const { graph, slot } = element;
  const points = (element instanceof RoadValue ? graph.roads : graph.cities).packedBytes(slot) >> 2;
  spend(points);
  countBytes(POINT_BYTES * points);
}

/** Undefined where the subject cannot have properties. */
export function read(subject: Value, name: string): Value | undefined {
  if (subject instanceof PathValue && (name === 'vertices' || name === 'edges')) payForElements(subject.length + 1);
  if (name === SHAPE_PROPERTY && isElement(subject)) payForShape(subject);
  const value = readProperty(subject, name);
  // An id is put together each time that it is read.
  if (typeof value === 'string' && name[0] === '_' && isElement(subject)) payForId(value);
  return value;
}

export function readOrFail(subject: Value, name: string): Value {
  const value = read(subject, name);
  if (value !== undefined) return value;
  let advice = isList(subject) ? ` For each item's, write [x IN list | x.${name}].` : '';
  if (subject instanceof Duration) advice = ' It has units such as day, hour, minute and second.';
  throw new EvaluationError(`Cannot read the property ${name} of ${describe(subject)}.${advice}`);
}

export function propertiesOf(value: Value): MapValue {
  if (isMap(value)) return value;
  if (!isElement(value)) throw wrongType('a city or a road', value);
  payForShape(value);
  return value.properties;
}

/** For an id that is only looked at. */
export function idOf({ id }: ElementValue): string {
  if (id.length >= 32) spend(stepsToScan(id.length));
  return id;
}

function payForId(id: string): string {
  if (id.length >= 32) spend(stepsToScan(id.length));
  countBytes(bytesOfText(id.length));
  return id;
}

export function cityIdsOf(path: PathValue): string[] {
  const { cities } = path.graph;
  return path.mapCities((city) => payForId(cities.id(city)));
}

export function roadIdsOf(path: PathValue): string[] {
  const { roads } = path.graph;
  return path.arcs.map((arc) => payForId(roads.id(arc >> 1)));
}

/** A city, road or path as the plain object that it is in AQL. Any other value stays as it is. */
export function asDocument(value: Value): Value {
  return isElement(value) || value instanceof PathValue ? paidDocumentOf(value) : value;
}

function paidDocumentOf(value: ElementValue | PathValue): MapValue {
  if (value instanceof PathValue) payForElements(2 * value.length + 1);
  else payForShape(value);
  const document = documentOf(value, true);
  spend(STEPS_FOR_DOCUMENT);
  for (const key of keysOf(document)) {
    const item = document[key];
    if (key[0] === '_' && typeof item === 'string') payForId(item);
  }
  return document;
}

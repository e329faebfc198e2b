import { quote, WaylineError } from '../model/errors.js';
import { didYouMean } from '../model/suggest.js';
import { Duration } from './duration.js';
import { isPlainObject, type Json, type Properties } from './properties.js';

export interface PropertyType {
  readonly name: string;
  /** A key of VALUE_TYPES. */
  readonly type: string;
  /** How many lists wrap the type: 1 for LIST<STRING>. */
  readonly listDepth: number;
  readonly isRequired: boolean;
}

export interface ElementType {
  readonly labels: readonly string[];
  readonly properties: readonly PropertyType[];
}

export interface RoadType extends ElementType {
  /** Labels that the road's ends must carry. */
  readonly from: readonly string[];
  readonly to: readonly string[];
}

/** What a closed graph admits. It is stored as JSON, so its shape is part of the data format. */
export interface GraphType {
  readonly cities: readonly ElementType[];
  readonly roads: readonly RoadType[];
}

type Test = (value: Json) => boolean;

const integer =
  (lowest: number, beyond: number): Test =>
  (value) =>
    typeof value === 'number' && Number.isInteger(value) && value >= lowest && value < beyond;
const signed = (bits: number): Test => integer(-(2 ** (bits - 1)), 2 ** (bits - 1));
const named = (names: string, test: Test): [string, Test][] => names.split(' ').map((name) => [name, test]);

export const VALUE_TYPES: ReadonlyMap<string, Test> = new Map([
  ...named('STRING TEXT VARCHAR CHAR', (value) => typeof value === 'string'),
  ...named('BOOL BOOLEAN', (value) => typeof value === 'boolean'),
  ...named('FLOAT FLOAT32 FLOAT64 DOUBLE REAL DECIMAL', (value) => typeof value === 'number'),
  ...named('INT INTEGER BIGINT', signed(64)),
  ...named('UINT', integer(0, 2 ** 64)),
  ...[8, 16, 32, 64].flatMap((bits) => [
    ...named(`INT${bits}`, signed(bits)),
    ...named(`UINT${bits}`, integer(0, 2 ** bits)),
  ]),
  ...named('DATE DATETIME TIMESTAMP', (value) => typeof value === 'string' && isIsoDate(value)),
  ...named('DURATION', (value) => value instanceof Duration),
  ...named('LIST', Array.isArray),
  ...named('MAP RECORD', isPlainObject),
  ...named('ANY JSON', () => true),
]);

function isIsoDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d/.test(text) && !Number.isNaN(Date.parse(text));
}

export function checkCity(type: GraphType, id: string, labels: readonly string[], properties: Properties): void {
  const subject = `City ${quote(id)}`;
  if (labels.length === 0) throw violation(`${subject} needs a label, because its graph is closed.`);
  const declarations = labels.flatMap((label) => declarationsOf(type.cities, label, subject));
  checkProperties(subject, declarations, properties);
}

export function checkRoad(
  type: GraphType,
  id: string,
  label: string,
  properties: Properties,
  fromLabels: readonly string[],
  toLabels: readonly string[],
): void {
  const subject = `Road ${quote(id)}`;
  const declarations = declarationsOf(type.roads, label, subject);
  const fitting = declarations.filter(
    ({ from, to }) => from.every((end) => fromLabels.includes(end)) && to.every((end) => toLabels.includes(end)),
  );
  if (fitting.length === 0) {
    const allowed = declarations.map(({ from, to }) => `(${from.join('&')})->(${to.join('&')})`).join(' or ');
    const found = `(${fromLabels.join('&')})->(${toLabels.join('&')})`;
    throw violation(`${subject} joins ${found}, but ${quote(label)} is declared for ${allowed}.`);
  }
  checkProperties(subject, fitting, properties);
}

function declarationsOf<Type extends ElementType>(types: readonly Type[], label: string, subject: string): Type[] {
  const found = types.filter((type) => type.labels.includes(label));
  if (found.length > 0) return found;
  const declared = types.flatMap((type) => type.labels);
  const advice = didYouMean(label, declared) || ` Declared: ${declared.join(', ') || 'none'}.`;
  throw violation(`${subject} has the label ${quote(label)}, which its graph does not declare.${advice}`);
}

function checkProperties(subject: string, declarations: readonly ElementType[], properties: Properties): void {
  const declared = declarations.flatMap((declaration) => declaration.properties);
  for (const [name, value] of Object.entries(properties)) {
    const property = declared.find((candidate) => candidate.name === name);
    if (property === undefined) {
      const names = declared.map((candidate) => candidate.name);
      const advice = didYouMean(name, names) || ` Declared: ${names.join(', ') || 'none'}.`;
      throw violation(`${subject} has the property ${quote(name)}, which its label does not declare.${advice}`);
    }
    if (!hasType(value, property.type, property.listDepth)) {
      const type = `${'LIST<'.repeat(property.listDepth)}${property.type}${'>'.repeat(property.listDepth)}`;
      throw violation(`${subject} has ${quote(value)} for ${quote(name)}, which is declared as ${type}.`);
    }
  }
  const missing = declared.find(({ name, isRequired }) => isRequired && !Object.hasOwn(properties, name));
  if (missing) throw violation(`${subject} lacks ${quote(missing.name)}, which is declared NOT NULL.`);
}

function hasType(value: Json, type: string, listDepth: number): boolean {
  if (listDepth === 0) return VALUE_TYPES.get(type)?.(value) === true;
  return Array.isArray(value) && value.every((item: Json) => item === null || hasType(item, type, listDepth - 1));
}

function violation(message: string): WaylineError {
  return new WaylineError('CONSTRAINT_VIOLATION', message);
}

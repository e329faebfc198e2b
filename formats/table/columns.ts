import { Duration, type Task } from '../../engine/graphs.js';
import { quote } from '../../engine/model.js';
import { DURATION_TYPE } from '../annotations.js';
import { fileError } from '../file-error.js';
import type { Budget } from '../input/budget.js';
import { COLUMN_TYPES, type DeclaredType, type ImportOptions } from '../options.js';
import { addNote, BadRow } from '../records.js';
import { findColumn, type Layout } from './layout.js';
import { type Decimal, isNullWord, readBoolean, readNumber } from './numbers.js';
import type { ColumnProfile } from './profile.js';
import { isTelling } from './roles.js';
import type { Cell, Table } from './table.js';

/** A column that becomes a property. */
export interface PropertyColumn {
  readonly index: number;
  readonly name: string;
  readonly type: string;
  /** Undefined for no value. */
  read(cell: Cell): unknown;
}

/** The pattern for a point takes quadratic time. */
const MAX_POINT_LENGTH = 1000;

type CellType = DeclaredType | 'point';

/** Properties that routes are priced by. A stray word among their numbers is an error, not a reason to make them text. */
export const MEASURES =
  /^(?:distance|dist|toll|weight|cost|reverse_cost|length|time|travel_time|duration|minutes|km|miles|price|latitude|longitude)$/;

const HEADER_TYPES: readonly (readonly [RegExp, CellType])[] = [
  [/^(?:int|integer|long|short|byte|float|double)$/, 'number'],
  [/^bool(?:ean)?$/, 'boolean'],
  [/^(?:string|char|date|datetime|localdatetime|time|localtime|duration|id|start_id|end_id)$/, 'string'],
  [new RegExp(`^${DURATION_TYPE}$`), 'duration'],
  [/^point$/, 'point'],
  [/^ignore$/, 'ignore'],
];

/** Splits a Gremlin or neo4j-admin header such as `runways:int` or `tags:string[]`. */
function splitHeader(header: string): { name: string; type: CellType | undefined; isList: boolean } {
  const [, name, written, brackets] =
    /^(.*?)\s*:\s*(\w+)(?:\(.*\)|\{.*\})?(\[\])?$/.exec(isTelling(header) && header.includes(':') ? header : '') ?? [];
  const type = HEADER_TYPES.find(([names]) => names.test(written?.toLowerCase() ?? ''))?.[1];
  return type ? { name, type, isList: brackets !== undefined } : { name: header, type, isList: false };
}

/** "Travel Time", "TRAVEL_TIME" and "travel_time" are one property. A name in camel case stays as it is. */
function propertyName(header: string): string {
  const words = header.split(/\s+/);
  return words.length === 1 && /\p{Ll}\p{Lu}/u.test(header) ? header : words.join('_').toLowerCase();
}

function declaredTypes(headers: readonly string[], options: ImportOptions): Map<number | undefined, DeclaredType> {
  const entries = (options.columnType ?? []).map((text): [number | undefined, DeclaredType] => {
    const [, name, type] = /^(.*)=(\w+)$/.exec(text) ?? [];
    const known = COLUMN_TYPES.find((candidate) => candidate === type);
    if (known === undefined)
      throw fileError('--column-type', `write NAME=TYPE with one of ${COLUMN_TYPES.join(', ')}, not ${quote(text)}.`);
    return [findColumn(headers, name), known];
  });
  return new Map(entries);
}

/** Names and types for the columns that are not only an id, an end or a label. */
export function* planProperties(
  table: Table,
  { headers, roles }: Layout,
  profiles: readonly ColumnProfile[],
  options: ImportOptions,
  budget: Budget,
): Task<PropertyColumn[]> {
  const { summary } = table;
  const declared = declaredTypes(headers, options);
  const keepsNames = options.keepNames || headers.includes('_label') || headers.includes('_labels');
  const columns = new Map<string, PropertyColumn>();
  const proven = new Set(
    profiles.flatMap((each) => (each.numberCount === each.filled ? (each.provenDecimal ?? []) : [])),
  );
  for (const [index, header] of headers.entries()) {
    yield;
    const { name: written, type: headerType, isList } = splitHeader(header);
    const role = (['name', 'latitude', 'longitude'] as const).find((candidate) => roles[candidate] === index);
    const isNamedId = roles.id === index && headerType !== undefined && written !== '';
    if (!role && !isNamedId && Object.values(roles).includes(index)) continue;
    const profile = profiles[index];
    const name = role ?? (written === '' ? `column${index + 1}` : keepsNames ? written : propertyName(written));
    if (header === '' && profile.filled === 0) continue;
    let type =
      declared.get(index) ?? headerType ?? (name === 'name' ? 'string' : inferType(name, role !== undefined, profile));
    if (type === 'ignore' || name === '_rev' || name === '_key') continue;
    if (type === 'number' && profile.hasLongInteger && !declared.has(index) && !MEASURES.test(name)) type = 'string';
    if (type === 'string' && !declared.has(index) && headerType !== 'string' && name !== 'name' && profile.whyText) {
      addNote(summary, `Column ${quote(header)} is text, because ${profile.whyText}. --column-type overrides that.`);
    }
    const twin = columns.get(name);
    if (twin) {
      const advice = `Rename one, or leave it out with --column-type ${index + 1}=ignore.`;
      throw fileError(
        summary.file,
        `columns ${twin.index + 1} and ${index + 1} would both be the property ${quote(name)}. ${advice}`,
      );
    }
    const decimal = type === 'number' ? (options.decimal ?? decimalFor(table, header, profile, proven)) : 'point';
    const readOne = cellReader(type, decimal, header);
    const readList = (cell: Cell): unknown => {
      const items = String(cell).split(';', budget.most.values + 1);
      budget.check('values', items.length, `a list in column ${quote(header)}`);
      return items.map((item) => readOne(item.trim()) ?? null);
    };
    columns.set(name, { index, name, type: isList ? `list of ${type}` : type, read: isList ? readList : readOne });
  }
  return [...columns.values()];
}

function inferType(name: string, isCoordinate: boolean, { filled, booleans, numberCount }: ColumnProfile): CellType {
  if (isCoordinate || (numberCount > 0 && (numberCount === filled || MEASURES.test(name)))) return 'number';
  if (filled === 0 && MEASURES.test(name)) return 'number';
  return filled > 0 && booleans === filled ? 'boolean' : 'string';
}

/** 1.234 may be about one or about a thousand. The column decides, else the other columns, else the delimiter. */
function decimalFor(
  { delimiter, summary }: Table,
  header: string,
  profile: ColumnProfile,
  proven: ReadonlySet<Decimal>,
): Decimal {
  const { provenDecimal, ambiguous } = profile;
  if (provenDecimal !== undefined || ambiguous === undefined) return provenDecimal ?? 'point';
  if (proven.size === 1) return [...proven][0];
  if (proven.size === 0 && (delimiter === ',' || (delimiter !== ';' && !ambiguous.text.includes(',')))) return 'point';
  const readings = (['point', 'comma'] as const).map(
    (decimal) => `${readNumber(ambiguous.text, decimal)} (--decimal ${decimal})`,
  );
  throw fileError(
    summary.file,
    `${quote(ambiguous.text)} in column ${quote(header)} may be ${readings.join(' or ')}. Say which.`,
    ambiguous.line,
  );
}

function cellReader(type: CellType, decimal: Decimal, header: string): (cell: Cell) => unknown {
  if (type === 'string') return String;
  return (cell) => {
    if (typeof cell === type) return cell;
    const text = String(cell);
    let value: unknown = type === 'boolean' ? readBoolean(text) : type === 'point' ? readPoint(text) : undefined;
    if (type === 'duration') value = Duration.parse(text.trim()) ?? undefined;
    if (type === 'number') value = readNumber(text.replace(/^0+(?=\d)/, ''), decimal);
    if (value !== undefined && !Number.isNaN(value)) return value;
    if (isNullWord(text)) return undefined;
    throw new BadRow(`is not ${type === 'boolean' ? 'true or false' : `a ${type}`}`, header, cell);
  };
}

/** neo4j-admin's `{latitude: 55.6, longitude: 12.9}`. */
function readPoint(text: string): Record<string, number> | undefined {
  if (text.length > MAX_POINT_LENGTH) return undefined;
  const entries = [...text.matchAll(/(\w+)["']?\s*:\s*(-?[\d.]+(?:[eE][+-]?\d+)?)/g)].map(([, key, value]) => [
    key.toLowerCase(),
    Number(value),
  ]);
  return text.startsWith('{') && entries.length >= 2 ? Object.fromEntries(entries) : undefined;
}

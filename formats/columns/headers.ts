import { DURATION_TYPE, VALUE_TYPE } from '../annotations.js';
import type { ColumnRole, DeclaredType } from '../options.js';

/** `value` is whatever each cell looks like. */
export type CellType = DeclaredType | 'point' | 'value';

/** A header such as Gremlin's `runways:int` or neo4j-admin's `:START_ID(Town)`, taken apart. */
export interface ColumnName {
  readonly name: string;
  /** `name`, squashed. */
  readonly spelling: string;
  readonly type?: CellType | undefined;
  readonly isList?: boolean;
  /** The role by which the format itself marks it. */
  readonly mark?: ColumnRole | undefined;
  /** neo4j-admin's ids need to differ only within their space. */
  readonly space?: string | undefined;
}

/** A longer header says nothing about its role or type. Some of the patterns would take quadratic time over it. */
export const isTelling = (header: string): boolean => header.length <= 256;

/** Letters and digits only, so that "From ID", "from_id" and "fromId" are one spelling. */
export const squash = (header: string): string =>
  isTelling(header) ? header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '') : header;

/** Gremlin's, ArangoDB's and Wayline's own. */
const WHOLE_MARKS: readonly (readonly [RegExp, ColumnRole])[] = [
  [/^[~_]id$/i, 'id'],
  [/^[~_]from$/i, 'from'],
  [/^[~_]to$/i, 'to'],
  [/^(?:~label|_labels?)$/i, 'label'],
];

const ENDING_MARKS: readonly (readonly [RegExp, ColumnRole])[] = [
  [/^id$/i, 'id'],
  [/^start[_ ]id$/i, 'from'],
  [/^end[_ ]id$/i, 'to'],
  [/^(?:label|type)$/i, 'label'],
];

const ENDING_TYPES: readonly (readonly [RegExp, CellType])[] = [
  [/^(?:int|integer|long|short|byte|float|double)$/i, 'number'],
  [/^bool(?:ean)?$/i, 'boolean'],
  [/^(?:string|char|date|datetime|localdatetime|time|localtime|duration)$/i, 'string'],
  [new RegExp(`^${DURATION_TYPE}$`), 'duration'],
  [new RegExp(`^${VALUE_TYPE}$`), 'value'],
  [/^point$/i, 'point'],
  [/^ignore$/i, 'ignore'],
];

const lookUp = <Value>(table: readonly (readonly [RegExp, Value])[], text: string): Value | undefined =>
  table.find(([pattern]) => pattern.test(text))?.[1];

export const plainName = (name: string): ColumnName => ({ name, spelling: squash(name) });

function split(header: string): ColumnName & { readonly isShouted?: boolean } {
  if (/^[~_]/.test(header) && !header.includes(':')) return { ...plainName(header), mark: lookUp(WHOLE_MARKS, header) };
  const parts = /^(.*?)\s*:\s*(\w+(?: id)?)(?:\((.*?)\))?(?:\{.*\})?(\[\])?$/i;
  const [, name, ending, space, brackets] = (isTelling(header) && header.includes(':') && parts.exec(header)) || [];
  if (name === undefined) return plainName(header);
  const mark = lookUp(ENDING_MARKS, ending);
  if (mark !== undefined) {
    const isShouted = name === '' || space !== undefined || ending === ending.toUpperCase();
    return { ...plainName(name), type: mark === 'label' ? undefined : 'string', mark, space, isShouted };
  }
  const type = lookUp(ENDING_TYPES, ending);
  return type === undefined ? plainName(header) : { ...plainName(name), type, isList: brackets !== undefined };
}

const known = new WeakMap<readonly string[], readonly ColumnName[]>();

/** A colon may just be part of a name, as in OpenStreetMap's `osm:id` and `source:date`. The other headers tell. */
export function columnNames(headers: readonly string[]): readonly ColumnName[] {
  const remembered = known.get(headers);
  if (remembered !== undefined) return remembered;
  const parts = headers.map(split);
  const bare = new Set(parts.filter(({ name }, index) => name === headers[index]).map(({ spelling }) => spelling));
  const isOfNeo4j =
    parts.some(({ isShouted, mark }) => isShouted || (mark === 'from' && !bare.has('from'))) ||
    !['id', 'from', 'source', 'origin', 'src', 'start', 'u'].some((word) => bare.has(word));
  const hasMarkedId = parts.some(({ mark }) => mark === 'id' || mark === 'from');
  const names = parts.map((part, index) => {
    if (part.name === headers[index] || part.isShouted || part.type === 'duration' || part.type === 'value')
      return part;
    const isMisread = part.mark === undefined ? bare.has(part.spelling) : !isOfNeo4j || !hasMarkedId;
    return isMisread && part.name !== '' ? plainName(headers[index]) : part;
  });
  known.set(headers, names);
  return names;
}

/** By header, by a looser spelling of it, or by number from 1. */
export function findColumn(headers: readonly string[], name: string): number | undefined {
  const byNumber = /^\d+$/.test(name) && Number(name) <= headers.length ? Number(name) - 1 : -1;
  const squashed = squash(name);
  const spelled = columnNames(headers).findIndex(({ spelling }) => spelling === squashed && spelling !== '');
  const loosely = (): number => headers.findIndex((header) => squash(header.replace(/(.):.*/, '$1')) === squashed);
  return [headers.indexOf(name), spelled, spelled < 0 ? loosely() : -1, byNumber].find((index) => index >= 0);
}

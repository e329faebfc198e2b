import type { Task } from '../../engine/graphs.js';
import { quote } from '../../engine/model.js';
import { DURATION_TYPE, VALUE_TYPE } from '../annotations.js';
import { fileError } from '../file-error.js';
import { COLUMN_TYPES, type DeclaredType, type ImportOptions, optionsFor } from '../options.js';
import { addNote } from '../records.js';
import { type CellReader, textOf } from './cells.js';
import { type ColumnName, columnNames, findColumn, plainName } from './headers.js';
import { isOwnTable, type Layout } from './layout.js';
import { ColumnProfile } from './profile.js';
import type { Header } from './rows.js';
import type { Survey, Surveyed } from './survey.js';
import { type ColumnType, findType } from './types.js';

/** A column that becomes a property. */
export interface PropertyColumn extends ColumnType {
  readonly index: number;
  readonly name: string;
}

const PROPERTY_ROLES = ['name', 'latitude', 'longitude'] as const;
const UNWATCHED = new ColumnProfile();

export const isTable = ({ typing }: Header): boolean => typing === 'text' || typing === 'own';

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

/** Only a table's header gives a type, and in Wayline's own only the two that it writes. */
function writtenNames(header: Header): readonly ColumnName[] {
  if (header.typing === 'text') return columnNames(header.names);
  return header.names.map((name) => {
    const colon = header.typing === 'own' ? name.lastIndexOf(':') : -1;
    const ending = colon < 0 ? '' : name.slice(colon + 1);
    if (ending !== DURATION_TYPE && ending !== VALUE_TYPE) return plainName(name);
    return { ...plainName(name.slice(0, colon)), type: ending === VALUE_TYPE ? 'value' : 'duration' };
  });
}

/** Names and types for the columns that are not only an id, an end or a label. */
export function* planProperties(layout: Layout, { profiles }: Surveyed, survey: Survey): Task<PropertyColumn[]> {
  const { header, contents, roles, lent } = layout;
  const { summary } = survey.source;
  const options = optionsFor(contents, survey.setting.options);
  const declared = declaredTypes(header.names, options);
  const keepsNames = options.keepNames || header.keepsNames || isOwnTable(header);
  const withRole = new Set(Object.values(roles));
  const columns = new Map<string, PropertyColumn>();
  for (const [index, { name: written, type, isList, mark }] of writtenNames(header).entries()) {
    yield;
    const [text, profile] = [header.names[index], profiles[index] ?? UNWATCHED];
    const isOfArango = header.typing === 'text' && (written === '_rev' || written === '_key');
    if ((declared.get(index) ?? type) === 'ignore' || isOfArango) continue;
    if (text === '' && isTable(header) && profile.filled === 0) continue;
    const role = PROPERTY_ROLES.find((candidate) => roles[candidate] === index);
    const isNamedId = roles.id === index && type !== undefined && written !== '' && !isOwnTable(header);
    const isUnnamed = written === '' && header.typing === 'text';
    const ownName = isUnnamed ? `column${index + 1}` : keepsNames ? written : propertyName(written);
    const staysProperty = !withRole.has(index) || lent.has(index) || (isNamedId && role === undefined);
    for (const name of new Set([...(staysProperty ? [ownName] : []), ...(role === undefined ? [] : [role])])) {
      const twin = columns.get(name);
      if (twin !== undefined && isTable(header)) {
        const advice = `Rename one, or leave it out with --column-type ${index + 1}=ignore.`;
        const problem = `columns ${twin.index + 1} and ${index + 1} would both be the property ${quote(name)}.`;
        throw fileError(summary.file, `${problem} ${advice}`);
      }
      if (twin !== undefined) {
        addNote(summary, `Two keys of an item would both be the property ${quote(name)}. One was left out.`);
        if (PROPERTY_ROLES.some((each) => each === name && roles[each] === twin.index)) continue;
      }
      const isCoordinate = name === role && role !== 'name';
      const about = { header: text, name, contents, typing: header.typing, profile, isCoordinate };
      const found = findType(
        { ...about, declared: declared.get(index), written: mark && !isNamedId ? undefined : type },
        survey,
      );
      const read = noting(found.read, text, survey);
      columns.set(name, { index, name, ...(isList ? listOf(found.type, read, text, survey) : { ...found, read }) });
    }
  }
  return [...columns.values()];
}

function noting(read: CellReader, header: string, { source }: Survey): CellReader {
  let isNoted = false;
  return (cell) => {
    const value = read(cell);
    if (value !== undefined || isNoted || cell === '') return value;
    isNoted = true;
    addNote(source.summary, `In ${quote(header)}, ${quote(textOf(cell))} was read as no value.`);
    return value;
  };
}

function listOf(type: string, readOne: CellReader, header: string, { source: { budget } }: Survey): ColumnType {
  const read = (cell: unknown): unknown => {
    const items = String(cell).split(';', budget.most.values + 1);
    budget.check('values', items.length, `a list in column ${quote(header)}`);
    return items.map((item) => readOne(item.trim()) ?? null);
  };
  return { type: `list of ${type}`, read };
}

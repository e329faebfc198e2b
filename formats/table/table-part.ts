import { isPlainObject, writeKey } from '../../engine/graphs.js';
import { quote } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import type { Budget } from '../input/budget.js';
import { eachPaced, giveWay, isTurnOver, paced } from '../input/pace.js';
import type { ImportOptions } from '../options.js';
import { restoreShape } from '../read/shape-text.js';
import {
  addNote,
  BadRow,
  type ColumnSummary,
  type Contents,
  checkCoordinates,
  type Part,
  type RoadEnd,
  type Sink,
} from '../records.js';
import { unguardFormula } from '../write/formula-guard.js';
import { type PropertyColumn, planProperties } from './columns.js';
import { type Convention, findConvention } from './conventions.js';
import { defaultHeaders, findHeader, findLayout, type Layout } from './layout.js';
import { ColumnProfile } from './profile.js';
import type { Cell, Table, TableRow } from './table.js';

/** Looks at every row once to learn the columns' types. The rows are read again to import them. */
export async function tablePart(
  table: Table,
  stated: Contents | undefined,
  options: ImportOptions,
  budget: Budget,
): Promise<Part> {
  const { summary } = table;
  if (table.head.length === 0) throw fileError(summary.file, 'it is empty.');
  const header = await findHeader(table, options);
  const width = Math.max(...table.head.map(({ cells }) => cells.length));
  const headers = header?.cells.map(String) ?? defaultHeaders(width, stated, options);
  budget.checkColumns(headers.findLastIndex(Boolean) + 1, 'the table');
  const above = table.head.filter(({ line }) => line < (header?.line ?? 0)).length;
  if (header === null) addNote(summary, `It has no header, so its columns were taken as ${headers.join(', ')}.`);
  else if (above > 0) addNote(summary, `The header is on line ${header.line}. What stands above it was left out.`);

  // Exports that were joined repeat their header.
  const isData = ({ line, cells }: TableRow): boolean =>
    line > (header?.line ?? 0) &&
    (header === null || cells[0] !== headers[0] || cells.some((cell, index) => cell !== headers[index]));
  const eachRow = async (visit: (row: TableRow) => void): Promise<void> => {
    for await (const batch of table.rows()) {
      await eachPaced(batch, (row) => isData(row) && visit(row));
      if (isTurnOver()) await giveWay();
    }
  };

  await giveWay();
  const guessed = findLayout(summary.file, headers, stated, options);
  const { latitude, longitude, from, to } = guessed.roles;
  await giveWay();
  const profiles = headers.map(
    (_, index) => new ColumnProfile(index === latitude ? 90 : index === longitude ? 180 : Infinity),
  );
  const profiled = [...headers.keys()].filter((index) => index !== from && index !== to);
  if (profiled.length > 0) {
    await eachRow(({ line, cells }) => {
      for (const index of profiled) {
        if (index >= cells.length) break;
        profiles[index].add(cells[index], line);
      }
    });
  }
  const convention = findConvention(guessed, profiles, options, budget);
  const layout = { ...guessed, roles: { ...guessed.roles, ...convention?.roles } };
  const columns = await paced(planProperties(table, layout, profiles, options, budget));
  if (convention?.name) summary.format = `${convention.name} ${summary.format}`;
  if (convention?.note) addNote(summary, convention.note);
  summary.columns = describeColumns(layout, columns);

  const readRow = rowReader(layout, columns, convention, (note) => addNote(summary, note));
  const read = (sink: Sink): Promise<void> => eachRow((row) => sink.row(row.line, () => readRow(row, sink)));
  return layout.contents === 'cities' ? { summary, readCities: read } : { summary, readRoads: read };
}

function describeColumns({ headers, roles }: Layout, columns: readonly PropertyColumn[]): ColumnSummary[] {
  const byIndex = new Map(columns.map((column) => [column.index, column]));
  return headers.flatMap((header, index) => {
    const role = (['id', 'from', 'to', 'label'] as const).find((candidate) => roles[candidate] === index);
    const column = byIndex.get(index);
    const uses = [role, column && `property ${column.name}`].filter(Boolean);
    return header === '' && !column
      ? []
      : [{ header, use: uses.join(', ') || 'left out', type: column?.type ?? 'string' }];
  });
}

function rowReader(
  { headers, contents, roles }: Layout,
  columns: readonly PropertyColumn[],
  convention: Convention | undefined,
  note: (text: string) => void,
): (row: TableRow, sink: Sink) => void {
  const isOwn = convention?.name === 'Wayline';
  return ({ cells: written, fault }, sink) => {
    if (fault !== undefined) throw new BadRow(fault);
    const cells = isOwn ? written.map((cell) => (typeof cell === 'string' ? unguardFormula(cell) : cell)) : written;
    const extra = cells.length > headers.length ? cells.slice(headers.length).find((cell) => cell !== '') : undefined;
    if (extra !== undefined) {
      throw new BadRow(
        `the row has ${cells.length} cells but the header ${headers.length}, the first extra one ${quote(extra)}. Quote cells that hold the delimiter`,
      );
    }
    if (cells.length < headers.findLastIndex(Boolean) + 1)
      note('Some rows have fewer cells than the header. Their last cells were taken as empty.');
    const textAt = (index: number | undefined): string | undefined =>
      index === undefined ? undefined : String(cells[index] ?? '') || undefined;
    const required = (index: number): string => {
      const text = textAt(index);
      if (text === undefined || (text.includes('\n') && !isOwn))
        throw new BadRow(text ? 'spans lines. Check its quotes' : 'is empty', headers[index], text ?? '');
      return text;
    };
    const properties = propertiesOf(cells, columns, contents);
    if (contents === 'cities') {
      if (!isOwn) checkCoordinates(properties);
      const labels = textAt(roles.label)
        ?.split(';')
        .map((label) => label.trim())
        .filter(Boolean);
      sink.addCity({
        id: roles.id === undefined ? undefined : required(roles.id),
        labels: labels ?? (isOwn ? [] : undefined),
        properties,
      });
      return;
    }
    if (isOwn) restoreShape(properties);
    const isHandle = headers[roles.from as number] === '_from' && !isOwn;
    const end = (index: number | undefined): RoadEnd => ({
      id: required(index as number),
      column: headers[index as number],
      isHandle,
    });
    const road = {
      id: textAt(roles.id),
      label: textAt(roles.label),
      from: end(roles.from),
      to: end(roles.to),
      properties,
    };
    for (const each of convention?.roads?.(road) ?? [road]) sink.addRoad(each);
  };
}

function propertiesOf(
  cells: readonly Cell[],
  columns: readonly PropertyColumn[],
  contents: Contents,
): Record<string, unknown> {
  const properties: Record<string, unknown> = {};
  for (const { index, name, read } of columns) {
    if (index >= cells.length) break;
    const cell = cells[index];
    const value = cell === '' ? undefined : read(cell);
    const isLocation =
      contents === 'cities' && isPlainObject(value) && 'latitude' in value && !('latitude' in properties);
    if (isLocation) Object.assign(properties, value);
    else if (value !== undefined) writeKey(properties, name, value);
  }
  return properties;
}

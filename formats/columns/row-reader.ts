import { isPlainObject, writeKey } from '../../engine/graphs.js';
import { quote } from '../../engine/model.js';
import { idIn, labelsIn } from '../json/values.js';
import { labelsFromText } from '../label-text.js';
import { restoreShape } from '../read/shape-text.js';
import { addNote, BadRow, checkCoordinates, type RoadEnd, type RoadRow, type Sink } from '../records.js';
import { unguardFormula } from '../write/formula-guard.js';
import type { CityNames } from './city-names.js';
import { columnNames } from './headers.js';
import { isOwnTable, type Layout } from './layout.js';
import { isTable, type PropertyColumn } from './properties.js';
import { QuotedText, type Row } from './rows.js';
import type { Survey } from './survey.js';

/** How the rows under one header become cities or roads. */
export interface Plan {
  readonly layout: Layout;
  readonly columns: readonly PropertyColumn[];
  /** The id of a city whose cell in the chosen column is empty. */
  readonly spareId: number | undefined;
  /** The roads that one stands for, by the file's conventions. */
  roads(road: RoadRow): RoadRow[];
}

export type RowReader = (row: Row, sink: Sink) => void;

const unguarded = (cell: unknown): unknown =>
  cell instanceof QuotedText
    ? new QuotedText(unguardFormula(cell.text))
    : typeof cell === 'string'
      ? unguardFormula(cell)
      : cell;

export function rowReader(plan: Plan, { source: { summary }, setting }: Survey, cityNames: CityNames): RowReader {
  const { header, contents, roles, lent } = plan.layout;
  const { names } = header;
  const [isOwn, hasCells] = [isOwnTable(header), isTable(header)];
  const width = names.findLastIndex(Boolean) + 1;
  const spaceOf = (index: number | undefined): string | undefined =>
    header.typing === 'text' ? columnNames(names)[index ?? -1]?.space : undefined;
  const [idSpace, fromSpace, toSpace] = [roles.id, roles.from, roles.to].map(spaceOf);
  const isHandle = names[roles.from ?? -1] === '_from' && !isOwn;
  const checksPosition = !isOwn && header.firstProperty !== 0 && !lent.has(roles.latitude ?? -1);

  const idAt = (cells: readonly unknown[], index: number | undefined): string | undefined => {
    const cell = cells[index ?? -1] ?? '';
    if (cell === '') return undefined;
    // After a simulation, d3's links hold the nodes themselves.
    if (!hasCells) return idIn(isPlainObject(cell) ? (cell.id ?? cell.name ?? cell) : cell, names[index as number]);
    const text = String(cell);
    const namesCity = contents === 'cities' || index !== roles.id;
    if (namesCity && !isOwn && text.includes('\n'))
      throw new BadRow('spans lines. Check its quotes', names[index as number], text);
    return text;
  };
  const missing = (index: number | undefined, role: string): BadRow =>
    index === undefined ? new BadRow('is missing', role, '') : new BadRow('is empty', names[index], '');
  const labelsAt = (cell: unknown): readonly string[] | undefined => {
    if (!hasCells) return labelsIn(cell, 'label');
    const text = String(cell ?? '');
    if (text === '') return isOwn && contents === 'cities' ? [] : undefined;
    if (contents === 'roads') return [text];
    const labels = isOwn ? labelsFromText(text) : text.split(';');
    return header.typing === 'own' ? labels : labels.map((label) => label.trim()).filter(Boolean);
  };

  return ({ cells: written, fault, given }, sink) => {
    if (fault !== undefined) throw new BadRow(fault);
    const cells = isOwn ? written.map(unguarded) : written;
    const extra = cells.length > names.length ? cells.slice(names.length).find((cell) => cell !== '') : undefined;
    if (extra !== undefined) {
      throw new BadRow(
        `the row has ${cells.length} cells but the header ${names.length}, the first extra one ${quote(String(extra))}. Quote cells that hold the delimiter`,
      );
    }
    if (cells.length < width)
      addNote(summary, 'Some rows have fewer cells than the header. Their last cells were taken as empty.');
    const properties = propertiesOf(cells, plan, hasCells);
    const labels = labelsAt(cells[roles.label ?? -1]) ?? given?.labels;
    const id = idAt(cells, roles.id) ?? idAt(cells, plan.spareId) ?? given?.id;
    if (contents === 'cities') {
      if (checksPosition) checkCoordinates(properties);
      const named = cityNames.add(id, given?.id);
      if (named === undefined && roles.id !== undefined) throw missing(roles.id, 'id');
      const isJunction = given?.junction !== undefined;
      sink.addCity({
        id: named,
        labels,
        properties: Object.assign(properties, given?.junction),
        isJunction,
        space: idSpace,
      });
      return;
    }
    if (isOwn) restoreShape(properties);
    const end = (role: 'from' | 'to', space: string | undefined): RoadEnd => {
      const [index, stated] = [roles[role], given?.[role]];
      const named = idAt(cells, index);
      if (named !== undefined) return { id: cityNames.resolve(named), column: names[index as number], isHandle, space };
      if (stated === undefined) throw missing(index, role);
      return { ...stated, id: cityNames.resolve(stated.id) };
    };
    const isTwoWay = given?.isTwoWay;
    const road = { id, label: labels?.[0], from: end('from', fromSpace), to: end('to', toSpace), properties, isTwoWay };
    if (isTwoWay && !setting.options.oneWay)
      addNote(summary, 'What it calls undirected gives a road each way. --one-way overrides that.');
    if (labels !== undefined && labels.length > 1)
      addNote(summary, 'A road has one label. Further ones were left out.');
    for (const piece of given?.pieces?.(road, sink) ?? [road]) for (const each of plan.roads(piece)) sink.addRoad(each);
  };
}

function propertiesOf(
  cells: readonly unknown[],
  { columns, layout }: Plan,
  hasCells: boolean,
): Record<string, unknown> {
  const properties: Record<string, unknown> = {};
  for (const { index, name, read } of columns) {
    const cell = cells[index] ?? undefined;
    const value = cell === undefined || (cell === '' && hasCells) ? undefined : read(cell);
    const isLocation =
      hasCells &&
      layout.contents === 'cities' &&
      isPlainObject(value) &&
      'latitude' in value &&
      !('latitude' in properties);
    if (isLocation) Object.assign(properties, value);
    else if (value !== undefined) writeKey(properties, name, value);
  }
  return properties;
}

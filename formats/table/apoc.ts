import type { Header } from '../columns/rows.js';
import { addNote } from '../records.js';
import { reshaped, type Table } from './table.js';

const withoutType = (name: unknown): string => String(name).replace(/:.*/s, '').toLowerCase();

/** APOC's CSV has the cities' columns, then from `_start` on those of the roads. Each row fills one side. */
export function apocTables(table: Table): Table[] | undefined {
  const { line, cells } = table.head.find((row) => withoutType(row.cells[0]) === '_id') ?? table.head[0];
  const names = cells.map(withoutType);
  const start = names.indexOf('_start');
  if (names[0] !== '_id' || names[1] !== '_labels' || start < 0 || names[start + 1] !== '_end') return undefined;
  if (line > table.head[0].line)
    addNote(table.summary, `The header is on line ${line}. What stands above it was left out.`);
  const side = (contents: 'cities' | 'roads', from: number, to: number, roles: NonNullable<Header['roles']>): Table => {
    const own = cells
      .slice(from, to)
      .map((name, index) => (names[from + index].startsWith('_') ? names[from + index] : String(name)));
    const summary = {
      ...table.summary,
      format: `APOC ${table.summary.format}`,
      columns: [],
      notes: [...table.summary.notes],
    };
    return reshaped({ ...table, summary }, { names: own, typing: 'text', contents, roles, keepsNames: true }, (row) => {
      const isRoad = (row.cells[start] ?? '') !== '' || (row.cells[start + 1] ?? '') !== '';
      if (row.line <= line || isRoad !== (contents === 'roads')) return [];
      const values = row.cells.slice(from, isRoad ? undefined : to);
      // Labels are written ":Town:Port".
      return [
        {
          ...row,
          cells: isRoad
            ? values
            : values.map((cell, index) => (index === 1 ? String(cell).replaceAll(':', ';') : cell)),
        },
      ];
    });
  };
  return [
    side('cities', 0, start, { id: 0, label: 1 }),
    side('roads', start, cells.length, { from: 0, to: 1, label: names[start + 2] === '_type' ? 2 : null, id: null }),
  ];
}

import { expect, test } from 'vitest';
import { imported } from '../support/files.js';
import { EVERY_KIND_OF_CELL, workbookOf } from '../support/workbook.js';

test('every kind of cell is read', async () => {
  const { cities } = await imported(workbookOf(EVERY_KIND_OF_CELL));
  expect(cities.map(({ id, properties }) => [id, properties])).toEqual([
    ['Tokyo', { day: '2024-01-01', time: '2024-01-01T12:00:00Z', km: 2.5, open: true, code: '12345678901234567891' }],
    ['A & B', { note: 'sum' }],
  ]);
});

test('days may count from 1904', async () => {
  const { cities } = await imported(workbookOf({ ...EVERY_KIND_OF_CELL, settings: '<workbookPr date1904="1"/>' }));
  expect(cities[0].properties.day).toBe('2028-01-02');
});

import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { endsOf, imported } from '../support/files.js';

const CLEAN = 'from,to,distance,toll\nZürich,Köln,1234.5,2.25\nKöln,Málaga,2100,\n';

test.each(
  Object.entries({
    'UTF-16 LE': iconv.encode(CLEAN, 'utf-16le', { addBOM: true }),
    'UTF-16 BE': iconv.encode(CLEAN, 'utf-16be', { addBOM: true }),
    'UTF-16 without a mark': iconv.encode(CLEAN, 'utf-16le'),
    'Windows-1252': iconv.encode(CLEAN, 'windows-1252'),
    'CR line ends': CLEAN.replaceAll('\n', '\r'),
    'semicolons with decimal commas': CLEAN.replaceAll(',', ';').replaceAll('.', ','),
    'thousands separators': CLEAN.replace('1234.5', '"1,234.5"').replace('2100', '"2,100"'),
    'German thousands': 'from;to;distance;toll\nZürich;Köln;1.234,5;2,25\nKöln;Málaga;2.100;\n',
    "Excel's sep line": `sep=;\n${CLEAN.replaceAll(',', ';')}`,
    'loud headers': CLEAN.replace('from,to,distance,toll', ' FROM , To ,DISTANCE,Toll'),
    'a title': `Roads of 2026,,,\n\n${CLEAN}`,
    'empty rows': `\n${CLEAN.replace('\nKöln', '\n,,,\n\nKöln')}\n\n`,
    '\\N': CLEAN.replace('2100,', '2100,\\N'),
    'a trailing delimiter': CLEAN.replaceAll('\n', ',\n'),
  }),
)('%s gives the same graph as the clean file', async (_name, file) => {
  expect((await imported(file)).roads.map(({ id, label, ...road }) => road)).toEqual([
    { from: 'Zürich', to: 'Köln', properties: { distance: 1234.5, toll: 2.25 } },
    { from: 'Köln', to: 'Málaga', properties: { distance: 2100 } },
  ]);
});

test('ids stay text', async () => {
  expect(endsOf(await imported('from,to\n007,7\n1e5,9007199254740993123\n'))).toEqual([
    '007>7',
    '1e5>9007199254740993123',
  ]);
  expect(endsOf(await imported('[{"from": 9007199254740993123, "to": 1}]'))).toEqual(['9007199254740993123>1']);
});

test('codes that look like numbers stay text', async () => {
  const { cities } = await imported('id,zip,country\n1,01234,NA\n2,54321,SE\n');
  expect(cities.map(({ properties }) => properties)).toEqual([
    { zip: '01234', country: 'NA' },
    { zip: '54321', country: 'SE' },
  ]);
});

test('a number with two readings needs --decimal', async () => {
  const file = 'from;to;distance\na;b;1.234\n';
  await expect(imported(file)).rejects.toThrow(/line 2.*"1\.234".*--decimal point.*--decimal comma/);
  expect((await imported(file, { decimal: 'comma' })).roads[0].properties).toEqual({ distance: 1234 });
});

test('unclear ends are listed with the flags that choose them', async () => {
  const file = 'origin_country,origin_place,destination_country,destination_place_name\nSE,a,DK,b\n';
  await expect(imported(file)).rejects.toThrow(/--from-column: "origin_country", "origin_place"\n.*--to-column/);
  expect(endsOf(await imported(file, { fromColumn: 'origin_place', toColumn: '4', twoWay: true }))).toEqual([
    'a>b',
    'b>a',
  ]);
});

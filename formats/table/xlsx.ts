import { promisify } from 'node:util';
import readWorkbook from 'read-excel-file/node';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { messageOf, quote, WaylineError } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import { type InputFile, takeUpTo } from '../input/input-file.js';
import { type Cell, cleanCell, HEAD_ROWS, isFilled, type Table } from './table.js';

/** Unlike the other formats, a workbook is read into memory whole. */
const MAX_WORKBOOK_BYTES = 256 * 2 ** 20;

/** One table for each sheet that has rows. */
export async function workbookTables(file: InputFile, wantedSheet: string | undefined): Promise<Table[]> {
  const content = Buffer.concat(await takeUpTo(file.bytes(), MAX_WORKBOOK_BYTES + 1));
  let sheets: Awaited<ReturnType<typeof readWorkbook<Cell>>>;
  try {
    await checkUnpackedSize(file, content);
    sheets = await readWorkbook<Cell>(content, { parseNumber: exactly });
  } catch (error) {
    if (error instanceof WaylineError) throw error;
    throw fileError(
      file.name,
      `it is a zip archive, but no readable xlsx workbook (${messageOf(error)}). Unpack it, or save it again.`,
    );
  }
  if (wantedSheet !== undefined && !sheets.some(({ sheet }) => sheet === wantedSheet)) {
    throw fileError(
      file.name,
      `it has no sheet ${quote(wantedSheet)}, only ${sheets.map(({ sheet }) => quote(sheet)).join(', ')}.`,
    );
  }
  return sheets.flatMap(({ sheet, data }): Table[] => {
    const rows = data.map((cells, index) => ({ line: index + 1, cells: cells.map(toCell) })).filter(isFilled);
    if (rows.length === 0 || (wantedSheet ?? sheet) !== sheet) return [];
    const summary = { file: `${file.name} [${sheet}]`, format: 'xlsx', encoding: undefined, columns: [], notes: [] };
    return [{ summary, head: rows.slice(0, HEAD_ROWS), delimiter: '', rows: () => [rows] }];
  });
}

/** An integer that a float cannot hold stays text. */
function exactly(text: string): Cell {
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? text : Number(text);
}

function toCell(value: unknown): Cell {
  if (value instanceof Date) return value.toISOString().replace(/T00:00:00\.000Z$|\.000(?=Z$)/, '');
  return typeof value === 'number' || typeof value === 'boolean' ? value : cleanCell(String(value ?? ''));
}

/** Unpacks every entry without keeping it, since the sizes that an archive states may be false. */
async function checkUnpackedSize(file: InputFile, content: Buffer): Promise<void> {
  let total = 0;
  const count = (bytes: number): void => {
    total += bytes;
    file.checkSize(total);
    if (Math.max(total, content.length) <= MAX_WORKBOOK_BYTES) return;
    throw new WaylineError(
      'LIMIT_EXCEEDED',
      `${file.name}: a workbook may unpack to ${MAX_WORKBOOK_BYTES >> 20} MB at most. Save it as CSV.`,
    );
  };
  count(0);
  const zip = await promisify<Buffer, yauzl.Options, ZipFile>(yauzl.fromBuffer)(content, { lazyEntries: true });
  const drain = async (entry: Entry): Promise<void> => {
    const stream = await promisify<Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip))(entry);
    for await (const chunk of stream) count(chunk.length);
  };
  await new Promise((resolve, reject) => {
    zip.on('entry', (entry: Entry) => drain(entry).then(() => zip.readEntry(), reject));
    zip.on('end', resolve).on('error', reject).readEntry();
  });
}

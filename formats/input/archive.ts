import { StringDecoder } from 'node:string_decoder';
import { promisify } from 'node:util';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { messageOf, WaylineError } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import { refuseOtherArchive } from '../other-formats.js';
import type { InputFile } from './input-file.js';
import { giveWay, isTurnOver } from './pace.js';

/** The archive is kept in memory as it is, outside the heap. */
const MAX_BYTES = 256 * 2 ** 20;
const CHUNK_BYTES = 2 ** 16;

export function notAWorkbook(file: InputFile, reason: string): WaylineError {
  const problem = `it is a zip archive, but no readable xlsx workbook (${reason})`;
  return fileError(file.name, `${problem}. Unpack it, or save it again.`);
}

function checkSize(file: InputFile, bytes: number): void {
  file.checkSize(bytes);
  if (bytes <= MAX_BYTES) return;
  const message = `${file.name}: a workbook may unpack to ${MAX_BYTES >> 20} MB at most. Save it as CSV.`;
  throw new WaylineError('LIMIT_EXCEEDED', message);
}

/** The zip archive of a workbook. yauzl fails on an entry that is larger than it says, so the stated sizes hold. */
export class Archive {
  private constructor(
    readonly file: InputFile,
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  static async open(file: InputFile): Promise<Archive> {
    const content = await contentOf(file);
    try {
      const zip = await promisify<Buffer, yauzl.Options, ZipFile>(yauzl.fromBuffer)(content, { lazyEntries: true });
      const entries = new Map<string, Entry>();
      let total = 0;
      file.budget.checkColumns(zip.entryCount, 'its list of parts');
      await new Promise((resolve, reject) => {
        zip.on('entry', (entry: Entry) => {
          entries.set(entry.fileName, entry);
          total += entry.uncompressedSize;
          zip.readEntry();
        });
        zip.on('end', resolve).on('error', reject).readEntry();
      });
      refuseOtherArchive(file.name, [...entries.keys()]);
      checkSize(file, total);
      return new Archive(file, zip, entries);
    } catch (error) {
      throw error instanceof WaylineError ? error : notAWorkbook(file, messageOf(error));
    }
  }

  has(path: string): boolean {
    return this.entries.has(path);
  }

  async *text(path: string): AsyncGenerator<string> {
    const { file, zip } = this;
    const entry = this.entries.get(path);
    if (entry === undefined) throw notAWorkbook(file, 'a part is missing');
    const decoder = new StringDecoder('utf8');
    try {
      const stream = await promisify<Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip))(entry);
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        for (let start = 0; start < chunk.length; start += CHUNK_BYTES) {
          const bytes = chunk.subarray(start, start + CHUNK_BYTES);
          if (isTurnOver()) await giveWay();
          file.budget.heap.take(4 * bytes.length);
          yield decoder.write(bytes);
        }
      }
    } catch (error) {
      throw error instanceof WaylineError ? error : notAWorkbook(file, messageOf(error));
    }
  }
}

/** Two passes, since joining the chunks would take one long copy and twice the memory. */
async function contentOf(file: InputFile): Promise<Buffer> {
  let size = 0;
  for await (const chunk of file.bytes()) {
    size += chunk.length;
    checkSize(file, size);
  }
  const content = Buffer.alloc(size);
  let filled = 0;
  for await (const chunk of file.bytes()) filled += chunk.copy(content, filled);
  return content;
}

import { promisify } from 'node:util';
import { inflate } from 'node:zlib';
import { messageOf, quote, WaylineError } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import type { InputFile } from '../input/input-file.js';
import { paced } from '../input/pace.js';
import { HISTORY_PROBLEM, type MapFile, type Visitor } from './elements.js';
import { visitBlock } from './pbf-block.js';
import { Message } from './pbf-message.js';

/** Both are the format's own limits. */
const MAX_HEADER_BYTES = 2 ** 16;
const MAX_BLOCK_BYTES = 2 ** 25;

const KNOWN_FEATURES = ['OsmSchema-V0.6', 'DenseNodes', 'LocationsOnWays'];
const OTHER_COMPRESSIONS: Readonly<Record<number, string>> = { 4: 'LZMA', 5: 'bzip2', 6: 'LZ4', 7: 'zstd' };

export function pbfFile(input: InputFile): MapFile {
  const format = `OpenStreetMap PBF${input.isGzipped ? ', gzipped' : ''}`;
  const summary = { file: input.name, format, encoding: undefined, columns: [], notes: [] };
  return { input, summary, read: (visitor) => readBlocks(input, visitor) };
}

async function readBlocks(input: InputFile, visitor: Visitor): Promise<void> {
  const chunks = input.bytes();
  const bytes = new ByteQueue(chunks);
  let [start, unpacked, hasHeader] = [0, 0, false];
  const take = async (length: number, most: number): Promise<Buffer> => {
    if (length > most) throw new Error(`it claims ${length} bytes, and the format allows ${most}`);
    if (await bytes.has(length)) return bytes.take(length);
    throw fileError(input.name, `it is cut short, within the block at byte ${start}. Download or copy it again.`);
  };
  try {
    for (; await bytes.has(1); start = bytes.taken) {
      const { type, size } = readFrame(await take((await take(4, 4)).readUInt32BE(), MAX_HEADER_BYTES));
      const blob = await take(size, MAX_BLOCK_BYTES);
      // The format lets other types be skipped, but no checksum covers a type: a damaged one would lose its block unseen.
      if (type !== 'OSMHeader' && type !== 'OSMData') throw new Error(`its type is ${quote(type)}`);
      const block = await unpack(blob, input.name);
      unpacked += block.length;
      input.checkSize(unpacked);
      if (type === 'OSMHeader') checkFeatures(block, input.name);
      else if (hasHeader) await paced(visitBlock(block, visitor, input.budget));
      else throw new Error('no header comes before it');
      hasHeader = true;
    }
  } catch (error) {
    if (error instanceof WaylineError) throw error;
    throw fileError(
      input.name,
      `the block at byte ${start} is damaged (${messageOf(error)}). Download or copy it again.`,
    );
  } finally {
    await chunks.return(undefined);
  }
}

function readFrame(bytes: Uint8Array): { type: string; size: number } {
  const frame = { type: '', size: 0 };
  const message = new Message(bytes);
  while (message.next()) {
    if (message.field === 1) frame.type = message.text();
    else if (message.field === 3) frame.size = message.unsigned();
  }
  return frame;
}

async function unpack(blob: Uint8Array, file: string): Promise<Uint8Array> {
  const message = new Message(blob);
  // A blob has two fields, so a long search would be for nothing.
  for (let count = 0; count < 8 && message.next(); count++) {
    if (message.field === 1) return message.bytes();
    if (message.field === 3) {
      return promisify(inflate)(message.bytes(), { maxOutputLength: MAX_BLOCK_BYTES, chunkSize: 2 ** 18 }).catch(
        (error: NodeJS.ErrnoException) => {
          if (error.code !== 'ERR_BUFFER_TOO_LARGE') throw error;
          throw new Error(`it unpacks to more than the ${MAX_BLOCK_BYTES >> 20} MB that the format allows`);
        },
      );
    }
    const compression = OTHER_COMPRESSIONS[message.field];
    if (compression)
      throw fileError(file, `its blocks are compressed with ${compression}. Write it with zlib, as "osmium cat" does.`);
  }
  throw new Error('it holds no data');
}

function checkFeatures(header: Uint8Array, file: string): void {
  if (header.length > MAX_HEADER_BYTES) throw new Error(`it is a header of ${header.length} bytes`);
  const message = new Message(header);
  while (message.next()) {
    if (message.field !== 4) continue;
    const feature = message.text();
    if (feature === 'HistoricalInformation') throw fileError(file, HISTORY_PROBLEM);
    if (!KNOWN_FEATURES.includes(feature))
      throw fileError(file, `it needs the PBF feature ${quote(feature)}, which is not read. Write it without.`);
  }
}

/** Cuts a stream into pieces of the lengths that are asked for. */
class ByteQueue {
  taken = 0;
  private held: Buffer = Buffer.alloc(0);

  constructor(private readonly source: AsyncIterator<Buffer>) {}

  async has(length: number): Promise<boolean> {
    const chunks = [this.held];
    for (let total = this.held.length; total < length; ) {
      const { done, value } = await this.source.next();
      if (done) break;
      chunks.push(value);
      total += value.length;
    }
    if (chunks.length > 1) this.held = Buffer.concat(chunks);
    return this.held.length >= length;
  }

  take(length: number): Buffer {
    const piece = this.held.subarray(0, length);
    this.held = this.held.subarray(length);
    this.taken += length;
    return piece;
  }
}

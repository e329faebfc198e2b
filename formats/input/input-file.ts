import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { messageOf, WaylineError } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import { Budget } from './budget.js';
import { giveWay, isTurnOver } from './pace.js';

export type ReadProgress = (file: string, share: number) => void;

export interface InputSettings {
  readonly maxMegabytes: number;
  readonly isUpload: boolean;
  readonly onProgress?: ReadProgress | undefined;
}

const OTHER_ARCHIVES: readonly (readonly [RegExp, string])[] = [
  [/^425a683.3141/, 'bzip2'],
  [/^fd377a585a/, 'xz'],
  [/^28b52ffd/, 'zstd'],
  [/^377abcaf/, '7z'],
];

/** A file's bytes, decompressed. Readers go over it more than once, which keeps it out of memory. */
export class InputFile {
  readonly budget: Budget;

  private constructor(
    readonly path: string,
    readonly name: string,
    private readonly size: number,
    readonly isGzipped: boolean,
    private readonly settings: InputSettings,
  ) {
    this.budget = new Budget(name, settings.isUpload);
  }

  static async open(path: string, name: string, settings: InputSettings): Promise<InputFile> {
    const magic = Buffer.alloc(6);
    let size: number;
    try {
      size = (await stat(path)).size;
      const handle = await open(path);
      await handle.read(magic, 0, magic.length, 0).finally(() => handle.close());
    } catch (error) {
      throw fileError(name, `it cannot be read (${messageOf(error)}).`);
    }
    const hex = magic.toString('hex');
    const archive = OTHER_ARCHIVES.find(([start]) => start.test(hex))?.[1];
    if (archive)
      throw fileError(name, `it is compressed with ${archive}. Decompress it first; only gzip is read as it is.`);
    return new InputFile(path, name, size, hex.startsWith('1f8b'), settings);
  }

  async *bytes(): AsyncGenerator<Buffer> {
    const raw = createReadStream(this.path);
    const stream = this.isGzipped ? pipeline(raw, createGunzip({ chunkSize: 2 ** 16 }), () => undefined) : raw;
    let total = 0;
    try {
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        total += chunk.length;
        this.checkSize(total);
        this.budget.heap.take(4 * chunk.length);
        if (isTurnOver()) await giveWay();
        this.showProgress(raw.bytesRead / this.size);
        yield chunk;
      }
    } catch (error) {
      throw error instanceof WaylineError
        ? error
        : fileError(this.name, `it is damaged or cut short (${messageOf(error)}).`);
    } finally {
      raw.destroy();
    }
  }

  showProgress(share: number): void {
    this.settings.onProgress?.(this.name, share);
  }

  async head(length: number): Promise<Buffer> {
    return Buffer.concat(await takeUpTo(this.bytes(), length));
  }

  checkSize(bytes: number): void {
    const { maxMegabytes, isUpload } = this.settings;
    if (bytes <= maxMegabytes * 2 ** 20) return;
    throw new WaylineError(
      'LIMIT_EXCEEDED',
      `${this.name}: it holds more than ${maxMegabytes} MB. Split it, or raise ${isUpload ? '--max-upload-megabytes' : '--max-megabytes'}.`,
    );
  }
}

/** The first chunks, until they hold `length` or the source ends. */
export async function takeUpTo<Chunk extends { length: number }>(
  source: AsyncIterable<Chunk>,
  length: number,
): Promise<Chunk[]> {
  const chunks: Chunk[] = [];
  let total = 0;
  for await (const chunk of source) {
    chunks.push(chunk);
    total += chunk.length;
    if (total >= length) break;
  }
  return chunks;
}

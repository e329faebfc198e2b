import { setImmediate as nextTurn } from 'node:timers/promises';
import { MessageChannel } from 'node:worker_threads';
import { crc32 } from 'node:zlib';
import type { ByteSource } from './sections.js';
import type { Sql, Tables } from './tables.js';

export const BLOCK_BYTES = 256 * 1024;
const BLOCKS_PER_READ = 4;
const ZEROS = Buffer.alloc(BLOCK_BYTES);

type Block = Tables['wayline_snapshot_blocks'];

/** It covers the block's place too, so that one cannot stand in for another. */
function checksumOf({ snapshot, number, content }: Omit<Block, 'checksum'>): number {
  const place = crc32(`${snapshot} ${number}`);
  return content.length === 0 ? place : crc32(content, place);
}

/** Cuts a stream into blocks. They share one buffer, so each must be stored before the next is asked for. */
export function* blocksOf(snapshot: string, pieces: Iterable<Uint8Array>): Generator<Block> {
  const buffer = Buffer.alloc(BLOCK_BYTES);
  let [number, filled] = [0, 0];
  const cut = (): Block => {
    const bytes = buffer.subarray(0, filled);
    // Arrays keep room to grow, which then takes no space here and no memory after a start.
    const block = { snapshot, number: number++, content: bytes.equals(ZEROS) ? bytes.subarray(0, 0) : bytes };
    filled = 0;
    return { ...block, checksum: checksumOf(block) };
  };
  for (const piece of pieces) {
    for (let start = 0; start < piece.length; ) {
      const part = piece.subarray(start, start + BLOCK_BYTES - filled);
      buffer.set(part, filled);
      start += part.length;
      filled += part.length;
      if (filled === BLOCK_BYTES) yield cut();
    }
  }
  if (filled > 0) yield cut();
}

/** Reads a snapshot's blocks in order, and throws at one that is missing or damaged. */
export class BlockReader implements ByteSource {
  private waiting: Block[] = [];
  private content: Buffer = ZEROS;
  private position = BLOCK_BYTES;
  private number = 0;

  constructor(
    private readonly sql: Sql,
    private readonly snapshot: string,
  ) {
    // Once glibc has seen a buffer of some size freed, it keeps twice that much for reuse instead of unmapping it.
    free(Buffer.alloc(BLOCKS_PER_READ * BLOCK_BYTES));
  }

  async fill(target: Uint8Array): Promise<void> {
    for (let filled = 0; filled < target.length; ) {
      if (this.position === this.content.length) await this.advance();
      const length = Math.min(target.length - filled, this.content.length - this.position);
      if (this.content !== ZEROS) this.content.copy(target, filled, this.position, this.position + length);
      this.position += length;
      filled += length;
    }
  }

  private async advance(): Promise<void> {
    if (this.content !== ZEROS) free(this.content);
    if (this.waiting.length === 0) {
      await nextTurn();
      this.waiting = await this.sql
        .selectFrom('wayline_snapshot_blocks')
        .selectAll()
        .where('snapshot', '=', this.snapshot)
        .where('number', '>=', this.number)
        .where('number', '<', this.number + BLOCKS_PER_READ)
        .orderBy('number')
        .execute();
    }
    const block = this.waiting.shift();
    if (block?.number !== this.number) throw new Error(`block ${this.number} is missing`);
    if (!Buffer.isBuffer(block.content) || checksumOf(block) !== block.checksum)
      throw new Error(`block ${this.number} is damaged`);
    this.content = block.content.length === 0 ? ZEROS : block.content;
    this.position = 0;
    this.number++;
  }
}

const { port1: closedPort } = new MessageChannel();
closedPort.close();

/** A buffer that is moved to a closed port is freed at once, so the next block reuses its memory. Fresh memory is slow. */
function free({ buffer, byteLength }: Buffer): void {
  if (buffer instanceof ArrayBuffer && buffer.byteLength === byteLength) closedPort.postMessage(null, [buffer]);
}

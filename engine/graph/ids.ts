import { CHUNK_BITS, CHUNK_MASK, CHUNK_SIZE } from './column.js';
import { CountedIds, counterOf, counterStart, SpelledIds } from './id-pages.js';
import { IdTable, type IdTableImage } from './id-table.js';

type IdPageImage =
  | { readonly prefix: string; readonly first: number }
  | { readonly bytes: Uint8Array; readonly starts: Uint32Array; readonly namesakes: Int32Array | null };

export interface IdsImage {
  readonly length: number;
  readonly pages: readonly IdPageImage[];
  readonly table: IdTableImage;
}

/** The id of each slot, and the way back, outside the heap. Several slots have one id if it was deleted and used again. */
export class Ids {
  length = 0;
  private readonly pages: (CountedIds | SpelledIds)[] = [];
  /** The indexes of the counted pages: by prefix, and then by each block of CHUNK_SIZE numbers that they reach into. */
  private readonly counted = new Map<string, Map<number, number[]>>();
  /** Has one slot for each spelled id. The others are its namesakes. */
  private readonly table = new IdTable((slot, id) => this.pages[slot >> CHUNK_BITS].isAt(slot & CHUNK_MASK, id));

  at(slot: number): string {
    return this.pages[slot >> CHUNK_BITS].at(slot & CHUNK_MASK);
  }

  /** The slot with this id that `version` has, or -1. */
  find(id: string, version: { has(slot: number): boolean }): number {
    const start = counterStart(id);
    const blocks = start < id.length ? this.counted.get(id.slice(0, start)) : undefined;
    if (blocks !== undefined) {
      const number = counterOf(id, start);
      for (const index of blocks.get(number >> CHUNK_BITS) ?? []) {
        const offset = number - (this.pages[index] as CountedIds).first;
        const slot = index * CHUNK_SIZE + offset;
        if (offset >= 0 && offset < CHUNK_SIZE && version.has(slot)) return slot;
      }
    }
    let slot = this.table.get(id);
    while (slot >= 0 && !version.has(slot)) slot = this.namesakeOf(slot);
    return slot;
  }

  /** `id` must be well-formed and not empty. */
  push(id: string): void {
    const slot = this.length++;
    const index = slot >> CHUNK_BITS;
    if (index === this.pages.length) {
      const start = counterStart(id);
      this.addPage(start < id.length ? new CountedIds(id.slice(0, start), counterOf(id, start)) : new SpelledIds());
    }
    const page = this.pages[index];
    if (page instanceof CountedIds) {
      if (page.isAt(slot & CHUNK_MASK, id)) return;
      this.removeLastPage();
      this.addPage(new SpelledIds());
      for (let offset = 0; offset < (slot & CHUNK_MASK); offset++)
        this.spell(index * CHUNK_SIZE + offset, page.at(offset));
    }
    this.spell(slot, id);
  }

  /** Frees what the ids of the slots `from..to` take. No version may have those slots. */
  forget(from: number, to: number): void {
    for (let start = from; start < to; start = (start | CHUNK_MASK) + 1) {
      const page = this.pages[start >> CHUNK_BITS];
      if (page instanceof CountedIds) continue;
      const base = start & ~CHUNK_MASK;
      const end = Math.min(to, base + CHUNK_SIZE);
      for (let slot = end - 1; slot >= start; slot--) this.unlist(slot);
      page.erase(start - base, end - base, Math.min(CHUNK_SIZE, this.length - base));
    }
  }

  truncate(length: number): void {
    this.forget(length, this.length);
    this.length = length;
    while (this.pages.length > Math.ceil(length / CHUNK_SIZE)) this.removeLastPage();
  }

  /** Stays as it is while ids are added, and while those are forgotten again. */
  image(): IdsImage {
    const pages = this.pages.map((page, index): IdPageImage => {
      if (page instanceof CountedIds) return { prefix: page.prefix, first: page.first };
      const { bytes, starts, namesakes } = page;
      if (index < this.pages.length - 1) return { bytes, starts, namesakes };
      return { bytes: new Uint8Array(bytes), starts: starts.slice(), namesakes: namesakes?.slice() ?? null };
    });
    return { length: this.length, pages, table: this.table.image() };
  }

  restore({ length, pages, table }: IdsImage): void {
    this.length = length;
    this.table.restore(table);
    for (const page of pages) {
      if ('prefix' in page) {
        this.addPage(new CountedIds(page.prefix, page.first));
      } else {
        const { buffer, byteOffset, byteLength } = page.bytes;
        this.addPage(new SpelledIds(Buffer.from(buffer, byteOffset, byteLength), page.starts, page.namesakes));
      }
    }
  }

  private spelledPageOf(slot: number): SpelledIds {
    return this.pages[slot >> CHUNK_BITS] as SpelledIds;
  }

  private namesakeOf(slot: number): number {
    return this.spelledPageOf(slot).namesakeOf(slot & CHUNK_MASK);
  }

  private spell(slot: number, id: string): void {
    const page = this.spelledPageOf(slot);
    page.append(slot & CHUNK_MASK, id);
    page.setNamesake(slot & CHUNK_MASK, this.table.set(id, slot));
  }

  private unlist(slot: number): void {
    const id = this.at(slot);
    if (id === '') return;
    const next = this.namesakeOf(slot);
    let previous = this.table.get(id);
    if (previous !== slot) {
      while (this.namesakeOf(previous) !== slot) previous = this.namesakeOf(previous);
      this.spelledPageOf(previous).setNamesake(previous & CHUNK_MASK, next);
    } else if (next >= 0) {
      this.table.set(id, next);
    } else {
      this.table.delete(id);
    }
  }

  private addPage(page: CountedIds | SpelledIds): void {
    const index = this.pages.push(page) - 1;
    if (page instanceof SpelledIds) return;
    const blocks = this.counted.get(page.prefix) ?? new Map<number, number[]>();
    this.counted.set(page.prefix, blocks);
    for (const block of blocksOf(page)) blocks.set(block, [index, ...(blocks.get(block) ?? [])]);
  }

  private removeLastPage(): void {
    const page = this.pages.pop();
    if (!(page instanceof CountedIds)) return;
    const blocks = this.counted.get(page.prefix) as Map<number, number[]>;
    for (const block of blocksOf(page)) {
      blocks.get(block)?.shift();
      if (blocks.get(block)?.length === 0) blocks.delete(block);
    }
    if (blocks.size === 0) this.counted.delete(page.prefix);
  }
}

function blocksOf({ first }: CountedIds): number[] {
  const block = first >> CHUNK_BITS;
  return (first & CHUNK_MASK) === 0 ? [block] : [block, block + 1];
}

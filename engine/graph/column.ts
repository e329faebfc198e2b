const CHUNK_BITS = 10;
const CHUNK_SIZE = 1 << CHUNK_BITS;
const CHUNK_MASK = CHUNK_SIZE - 1;

type Chunk<Item> = (Item | undefined)[];

/**
 * A persistent array. Versions share every chunk that neither has written, which makes a new version cost
 * little more than its changes, and lets any two versions be compared chunk by chunk.
 */
export class Column<Item> {
  /** Chunks that no other version can see. Null while even the list of chunks is shared. */
  private owned: Set<number> | null = null;

  constructor(private chunks: (Chunk<Item> | undefined)[] = []) {}

  get(index: number): Item | undefined {
    return this.chunks[index >> CHUNK_BITS]?.[index & CHUNK_MASK];
  }

  set(index: number, item: Item | undefined): void {
    if (this.owned === null) {
      this.chunks = this.chunks.slice();
      this.owned = new Set();
    }
    const position = index >> CHUNK_BITS;
    let chunk = this.chunks[position];
    if (chunk === undefined || !this.owned.has(position)) {
      chunk = chunk?.slice() ?? [];
      this.chunks[position] = chunk;
      this.owned.add(position);
    }
    const offset = index & CHUNK_MASK;
    while (chunk.length < offset) chunk.push(undefined);
    chunk[offset] = item;
  }

  fork(): Column<Item> {
    this.owned = null;
    return new Column(this.chunks);
  }

  /** The indexes, ascending, at which the two versions hold different items. */
  differences(other: Column<Item>): number[] {
    const indexes: number[] = [];
    if (this.chunks === other.chunks) return indexes;
    for (let position = 0; position < Math.max(this.chunks.length, other.chunks.length); position++) {
      if (this.chunks[position] === other.chunks[position]) continue;
      const mine = this.chunks[position] ?? [];
      const theirs = other.chunks[position] ?? [];
      for (let offset = 0; offset < Math.max(mine.length, theirs.length); offset++) {
        if (mine[offset] !== theirs[offset]) indexes.push(position * CHUNK_SIZE + offset);
      }
    }
    return indexes;
  }
}

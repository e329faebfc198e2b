import type { Claim } from './claim.js';
import { CHUNK_BITS, CHUNK_MASK, CHUNK_SIZE, type Chunk, readColumn } from './column.js';
import { SHAPE_PROPERTY } from './line-string.js';
import { Page } from './page.js';
import type { Json, Properties } from './properties.js';
import type { Slots } from './slots.js';

let lastEpoch = 0;

/** The cities, the roads or the restrictions of one version of a graph. A new version costs little more than its changes. */
export class Elements {
  /** Marks the pages and columns that no other version can see. 0 while even the list of pages is shared. */
  private epoch = 0;

  constructor(
    readonly slots: Slots,
    private pageList: Page[] = [],
    public count: number = 0,
    /** One past the highest slot that this version has used. */
    public slotCount: number = 0,
    private readonly claim: Claim | null = null,
  ) {}

  get pages(): readonly Page[] {
    return this.pageList;
  }

  has(slot: number): boolean {
    return this.page(slot >> CHUNK_BITS).codes[slot & CHUNK_MASK] !== 0;
  }

  id(slot: number): string {
    return this.slots.ids.at(slot);
  }

  serial(slot: number): number {
    return this.slots.serial(slot);
  }

  /** Built on each call, with the names in the order in which they were given. */
  properties(slot: number): Properties {
    return this.page(slot >> CHUNK_BITS).properties(slot & CHUNK_MASK);
  }

  /** One property; null where the element lacks it. */
  value(slot: number, name: string): Json {
    const column = this.page(slot >> CHUNK_BITS).columns.get(name);
    return column === undefined ? null : readColumn(column, slot & CHUNK_MASK);
  }

  /** What its shape takes outside the heap; 0 without a packed one. Each read of the property unpacks it anew. */
  packedBytes(slot: number): number {
    const column = this.page(slot >> CHUNK_BITS).columns.get(SHAPE_PROPERTY);
    return column?.kind === 'shape' ? column.lines.sizeAt(slot & CHUNK_MASK) : 0;
  }

  /** One property of the slots from `index * CHUNK_SIZE`; undefined if it is absent in all of them. */
  chunk(name: string, index: number): Chunk | undefined {
    return this.page(index).columns.get(name);
  }

  /** Nonzero where a slot of the chunk is in use; null if every one below `slotCount` is. */
  presence(index: number): Uint8Array | null {
    const page = this.page(index);
    return page.count >= Math.min(CHUNK_SIZE, this.slotCount - index * CHUNK_SIZE) ? null : page.presence;
  }

  /** -1 for a slot that is not in use. */
  labelSet(slot: number): number {
    return this.page(slot >> CHUNK_BITS).shapeAt(slot & CHUNK_MASK)?.labelSet ?? -1;
  }

  /** The slot of the element with this id, or -1. */
  find(id: string): number {
    return this.slots.ids.find(id, this);
  }

  /** The slot of the element with this serial, or -1. */
  findSerial(serial: number): number {
    // Shortcuts for loading: serials come in ascending order, and mostly without gaps.
    const last = this.slotCount - 1;
    if (last < 0 || (this.serial(last) < serial && this.has(last))) return -1;
    const guess = serial - this.serial(0);
    if (guess >= 0 && guess <= last && this.serial(guess) === serial && this.has(guess)) return guess;
    const slot = this.firstAfter(serial - 1);
    return slot < this.slotCount && this.serial(slot) === serial ? slot : -1;
  }

  /** The first slot in use whose serial is above `serial`, or `slotCount`. */
  firstAfter(serial: number): number {
    let low = 0;
    let high = this.slotCount;
    let found = this.slotCount;
    while (low < high) {
      const middle = (low + high) >> 1;
      let used = middle;
      while (used < high && !this.has(used)) used++;
      if (used < high && this.serial(used) <= serial) {
        low = used + 1;
      } else {
        if (used < high) found = used;
        high = middle;
      }
    }
    return found;
  }

  /**
   * Slots, ascending, that were inserted, changed or deleted between the two versions, in the chunks `from..to`.
   * The slots of a withdrawn draft may have gone to other elements, so there whole pages count as changed.
   */
  differences(other: Elements, from = 0, to = Math.max(this.pageList.length, other.pageList.length)): number[] {
    const slots: number[] = [];
    const [mine, theirs] = [this.pageList, other.pageList];
    if (mine === theirs) return slots;
    const isVoid = this.claim?.state === 'WITHDRAWN' || other.claim?.state === 'WITHDRAWN';
    for (let index = from; index < to; index++) {
      if (mine[index] === theirs[index]) continue;
      const page = this.page(index);
      if (page !== other.page(index)) page.addDifferences(other.page(index), index * CHUNK_SIZE, isVoid, slots);
    }
    return slots;
  }

  /** Only for a version that nobody else has seen. */
  write(slot: number, properties: Properties, labelSet = 0): void {
    if (!this.has(slot)) this.count++;
    if (slot >= this.slotCount) this.slotCount = slot + 1;
    const names = this.ownPage(slot >> CHUNK_BITS).write(slot & CHUNK_MASK, properties, labelSet);
    if (names !== null) for (const name of names) this.slots.properties.codeOf(name, this.claim);
  }

  /** Only for a version that nobody else has seen. */
  delete(slot: number): void {
    if (!this.has(slot)) return;
    this.count--;
    this.ownPage(slot >> CHUNK_BITS).delete(slot & CHUNK_MASK);
  }

  fork(claim: Claim | null): Elements {
    this.epoch = 0;
    return new Elements(this.slots, this.pageList, this.count, this.slotCount, claim);
  }

  private page(index: number): Page {
    return index >= 0 && index < this.pageList.length ? this.pageList[index] : Page.EMPTY;
  }

  private ownPage(index: number): Page {
    if (this.epoch === 0) {
      this.epoch = ++lastEpoch;
      this.pageList = this.pageList.slice();
    }
    const pages = this.pageList;
    while (pages.length <= index) pages.push(Page.EMPTY);
    if (pages[index].epoch !== this.epoch) pages[index] = pages[index].copy(this.epoch);
    return pages[index];
  }
}

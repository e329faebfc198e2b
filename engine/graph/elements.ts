import { Column } from './column.js';
import { type Json, NO_PROPERTIES, type Properties, readKey } from './properties.js';
import type { Slots } from './registry.js';

/** The cities, or the roads, of one version of a graph. A slot is in use where it has properties. */
export class Elements {
  constructor(
    readonly slots: Slots,
    private readonly column: Column<Properties> = new Column(),
    public count: number = 0,
    /** One past the highest slot that this version has used. */
    public slotCount: number = 0,
  ) {}

  has(slot: number): boolean {
    return this.column.get(slot) !== undefined;
  }

  id(slot: number): string {
    return this.slots.ids[slot];
  }

  serial(slot: number): number {
    return this.slots.serials[slot];
  }

  properties(slot: number): Properties {
    return this.column.get(slot) ?? NO_PROPERTIES;
  }

  /** One property; null where the element lacks it. */
  value(slot: number, name: string): Json {
    return readKey(this.properties(slot), name);
  }

  /** The slot of the element with this id, or -1. */
  find(id: string): number {
    let slot = this.slots.byId.newest(id);
    while (slot >= 0 && !this.has(slot)) slot = this.slots.byId.older(slot);
    return slot;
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

  /** Slots that were inserted, updated or deleted between the two versions. */
  differences(other: Elements): number[] {
    return this.column.differences(other.column);
  }

  /** For drafts only; `undefined` deletes. */
  write(slot: number, properties: Properties | undefined): void {
    this.count += Number(properties !== undefined) - Number(this.has(slot));
    this.slotCount = Math.max(this.slotCount, slot + 1);
    this.column.set(slot, properties);
    for (const name in properties) this.slots.propertyNames.add(name);
  }

  fork(): Elements {
    return new Elements(this.slots, this.column.fork(), this.count, this.slotCount);
  }
}

import { ROW_FUEL, refuel } from '../expression/fuel.js';
import { keyOf } from '../expression/key.js';
import { type ElementValue, isElement, typeOf, type Value } from '../expression/values.js';
import { withCapacity } from '../runtime/arrays.js';
import type { Run } from '../runtime/run.js';

const BYTES_PER_KEY = 64;
const BYTES_PER_SET = 250;
const BYTES_PER_SLOT = 40;
const MIN_FOR_BITS = 32;

/** Slots of cities or of roads: listed while they are few, and as one bit each once that takes less memory. */
export class SlotSet {
  private readonly listed = new Set<number>();
  private highest = 0;
  private bits: Uint8Array | undefined;

  constructor(private readonly run: Run) {}

  /** Returns whether it is new. */
  add(slot: number): boolean {
    const { bits } = this;
    if (bits === undefined || slot >> 3 >= bits.length) return this.list(slot);
    const byte = bits[slot >> 3];
    bits[slot >> 3] = byte | (1 << (slot & 7));
    return bits[slot >> 3] !== byte;
  }

  private list(slot: number): boolean {
    const { listed, run } = this;
    if (listed.has(slot)) return false;
    run.charge(BYTES_PER_SLOT);
    listed.add(slot);
    this.highest = Math.max(this.highest, slot);
    // Room for twice as many, so that rising slots do not keep it growing.
    const length = (this.highest >> 2) + 1;
    if (listed.size < MIN_FOR_BITS || listed.size * BYTES_PER_SLOT < length) return true;
    this.bits = withCapacity(this.bits ?? new Uint8Array(0), length, 1);
    for (const known of listed) this.add(known);
    listed.clear();
    return true;
  }
}

/** The values that DISTINCT has met. Where the last of them is a city or a road, no text is made for that one. */
export class Seen {
  private readonly keys = new Set<string>();
  private readonly slotSets = new Map<string, SlotSet>();

  constructor(private readonly run: Run) {}

  /** Returns whether they are new. */
  add(values: readonly Value[]): boolean {
    const last = values[values.length - 1];
    if (isElement(last)) return this.slotsBeside(values.slice(0, -1), last).add(last.slot);
    refuel(ROW_FUEL);
    const key = keyOf(values);
    if (this.keys.has(key)) return false;
    this.run.charge(BYTES_PER_KEY + 2 * key.length);
    this.keys.add(key);
    return true;
  }

  /** The elements like `sample` that have come after these values. */
  slotsBeside(others: readonly Value[], sample: ElementValue): SlotSet {
    refuel(ROW_FUEL);
    const key = `${others.length === 0 ? '' : keyOf(others)} ${typeOf(sample)} ${sample.graph.uid}`;
    let slots = this.slotSets.get(key);
    if (slots === undefined) {
      this.run.charge(BYTES_PER_SET + 2 * key.length);
      slots = new SlotSet(this.run);
      this.slotSets.set(key, slots);
    }
    return slots;
  }
}

import { ROW_FUEL, refuel } from '../expression/fuel.js';
import { keyOf } from '../expression/key.js';
import { type ElementValue, isElement, typeOf, type Value } from '../expression/values.js';
import type { Run } from '../runtime/run.js';

const BYTES_PER_KEY = 64;
const BYTES_PER_SET = 250;
const BYTES_PER_WORD = 40;

/** Slots of cities or of roads, sixteen to a word. */
export class SlotSet {
  private readonly words = new Map<number, number>();

  constructor(private readonly run: Run) {}

  /** Returns whether it is new. */
  add(slot: number): boolean {
    const word = this.words.get(slot >> 4) ?? 0;
    const bit = 1 << (slot & 15);
    if ((word & bit) !== 0) return false;
    if (word === 0) this.run.charge(BYTES_PER_WORD);
    this.words.set(slot >> 4, word | bit);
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

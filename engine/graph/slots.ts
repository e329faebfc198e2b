import { WaylineError } from '../model/errors.js';
import type { Claim, Lender } from './claim.js';
import { CHUNK_BITS, CHUNK_MASK, CHUNK_SIZE } from './column.js';
import { Ids, type IdsImage } from './ids.js';
import { Names } from './names.js';

/** Twice this many arcs must be numbered in 31 bits, with room for their lists to move. */
const MAX_SLOTS = 100_000_000;

/** The serials of CHUNK_SIZE slots; only the first, if they rise by one. */
type SerialPage = number | Float64Array;

export interface SlotsImage {
  readonly ids: IdsImage;
  readonly serials: readonly SerialPage[];
  readonly labels: readonly (string | null)[];
  readonly properties: readonly (string | null)[];
}

/**
 * Hands out slots, the dense numbers by which the engine knows cities or roads. Once a slot is committed it is never
 * reused and its entries here never change, so all versions of a graph share them.
 */
export class Slots implements Lender<number[]> {
  readonly ids = new Ids();
  readonly labels = new Names();
  readonly properties = new Names();
  /** Every label and property name that an element has had, for suggestions. */
  readonly labelNames: ReadonlySet<string> = this.labels.all;
  readonly propertyNames: ReadonlySet<string> = this.properties.all;
  private serials: SerialPage[] = [];
  /** From the end to the start of each run of slots that came back while another writer held later ones. */
  private readonly gaps = new Map<number, number>();

  /** An element's number in the database: the same in every process, and ascending over a version's slots. */
  serial(slot: number): number {
    const page = this.serials[slot >> CHUNK_BITS];
    return typeof page === 'number' ? page + (slot & CHUNK_MASK) : page[slot & CHUNK_MASK];
  }

  add(id: string, serial: number, claim: Claim | null): number {
    const slot = this.ids.length;
    if (slot >= MAX_SLOTS) {
      throw new WaylineError(
        'LIMIT_EXCEEDED',
        `A graph holds at most ${MAX_SLOTS} cities and as many roads. Split it.`,
      );
    }
    this.ids.push(id);
    this.writeSerial(slot >> CHUNK_BITS, slot & CHUNK_MASK, serial);
    const runs = claim?.ledgerOf(this);
    if (runs?.at(-1) === slot) runs[runs.length - 1]++;
    else runs?.push(slot, slot + 1);
    return slot;
  }

  /** The start and end of each run of slots. */
  newLedger(): number[] {
    return [];
  }

  takeBack(runs: number[]): void {
    for (let index = runs.length - 2; index >= 0; index -= 2) {
      this.ids.forget(runs[index], runs[index + 1]);
      this.gaps.set(runs[index + 1], runs[index]);
    }
    for (let start = this.gaps.get(this.ids.length); start !== undefined; start = this.gaps.get(start)) {
      this.gaps.delete(this.ids.length);
      this.ids.truncate(start);
    }
    this.serials.length = Math.ceil(this.ids.length / CHUNK_SIZE);
  }

  image(): SlotsImage {
    const { ids, serials, labels, properties } = this;
    return { ids: ids.image(), serials: serials.slice(), labels: labels.image(), properties: properties.image() };
  }

  restore({ ids, serials, labels, properties }: SlotsImage): void {
    this.ids.restore(ids);
    this.serials = serials.slice();
    this.labels.restore(labels);
    this.properties.restore(properties);
  }

  private writeSerial(index: number, offset: number, serial: number): void {
    const page = offset === 0 ? serial : this.serials[index];
    if (page === serial - offset) {
      this.serials[index] = page;
      return;
    }
    const listed = typeof page === 'number' ? new Float64Array(CHUNK_SIZE).map((_, each) => page + each) : page;
    listed[offset] = serial;
    this.serials[index] = listed;
  }
}

import { WaylineError } from '../model/errors.js';
import { sharedInts, withCapacity } from '../runtime/arrays.js';
import { IdTable } from './id-table.js';

/** Well within what a JavaScript array holds. */
const MAX_SLOTS = 100_000_000;

/**
 * Hands out slots, the dense numbers by which the engine knows cities or roads. A slot is never reused and
 * its entries here never change, so all versions of a graph share one registry.
 */
export class Slots {
  readonly ids: string[] = [];
  /** An element's number in the database: the same in every process, and ascending over a version's slots. */
  serials: Float64Array = new Float64Array(0);
  /** Every label and property name ever seen, for suggestions. */
  readonly labelNames = new Set<string>();
  readonly propertyNames = new Set<string>();
  readonly byId = new IdTable(this.ids);

  add(id: string, serial: number): number {
    const slot = this.ids.length;
    if (slot >= MAX_SLOTS) {
      throw new WaylineError(
        'LIMIT_EXCEEDED',
        `A graph holds at most ${MAX_SLOTS} cities and as many roads. Split it.`,
      );
    }
    this.ids.push(id);
    if (slot === this.serials.length) this.serials = withCapacity(this.serials, slot + 1, 2);
    this.serials[slot] = serial;
    return slot;
  }
}

/** What all versions of one graph have in common. Caches are kept for each registry. */
export class Registry {
  readonly cities = new Slots();
  readonly roads = new Slots();
  /**
   * Road `r` is two arcs: `2r` along it and `2r + 1` against it.
   * Arc `a` leaves city `ends[a]` and enters city `ends[a ^ 1]`.
   */
  ends: Int32Array = sharedInts(0);
  /** For each road, an index into `roadLabels`. */
  roadLabelIndexes: Int32Array = new Int32Array(0);
  readonly roadLabels: string[] = [];
  private readonly indexByRoadLabel = new Map<string, number>();
  private readonly cityLabelSets = new Map<string, readonly string[]>();

  addRoad(id: string, serial: number, label: string, from: number, to: number): number {
    const road = this.roads.add(id, serial);
    let labelIndex = this.indexByRoadLabel.get(label);
    if (labelIndex === undefined) {
      labelIndex = this.roadLabels.push(label) - 1;
      this.indexByRoadLabel.set(label, labelIndex);
      this.roads.labelNames.add(label);
    }
    if (road === this.roadLabelIndexes.length) {
      this.roadLabelIndexes = withCapacity(this.roadLabelIndexes, road + 1, 2);
      const ends = sharedInts(2 * this.roadLabelIndexes.length);
      ends.set(this.ends);
      this.ends = ends;
    }
    this.roadLabelIndexes[road] = labelIndex;
    this.ends[2 * road] = from;
    this.ends[2 * road + 1] = to;
    return road;
  }

  /** One shared array for each distinct list of labels. */
  internCityLabels(labels: readonly string[]): readonly string[] {
    const key = labels.join('\0');
    let interned = this.cityLabelSets.get(key);
    if (interned === undefined) {
      interned = Object.freeze([...new Set(labels)]);
      this.cityLabelSets.set(key, interned);
      for (const label of labels) this.cities.labelNames.add(label);
    }
    return interned;
  }
}

import { sharedInts } from '../runtime/arrays.js';
import { Claim } from './claim.js';
import { Names } from './names.js';
import { RoadRuns, type RoadRunsImage } from './road-runs.js';
import { Slots, type SlotsImage } from './slots.js';

export interface RegistryImage {
  readonly cities: SlotsImage;
  readonly roads: SlotsImage;
  readonly restrictions: SlotsImage;
  readonly roadRuns: RoadRunsImage;
  readonly ends: Int32Array;
  readonly roadLabelIndexes: Int32Array;
  readonly labelSets: readonly (string | null)[];
}

/** No label holds it. */
const SEPARATOR = '\0';
const MIN_ROAD_CAPACITY = 16;

const labelsIn = (key: string): readonly string[] => Object.freeze(key === '' ? [] : key.split(SEPARATOR));

/**
 * What all versions of one graph have in common. Caches are kept for each registry. A cache that has followed a draft
 * cannot look up that draft's ids, ends or labels once it is withdrawn, since its slots are used again.
 */
export class Registry {
  readonly cities = new Slots();
  readonly roads = new Slots();
  readonly restrictions = new Slots();
  readonly roadRuns = new RoadRuns();
  /**
   * Road `r` is two arcs: `2r` along it and `2r + 1` against it.
   * Arc `a` leaves city `ends[a]` and enters city `ends[a ^ 1]`.
   */
  ends: Int32Array = sharedInts(0);
  /** For each road, an index into `roadLabels`. */
  roadLabelIndexes: Int32Array = new Int32Array(0);
  readonly roadLabels: readonly string[] = this.roads.labels.list;
  private readonly labelSetKeys = new Names();
  private readonly labelSets: (readonly string[])[] = [];
  /** Each distinct list of labels that a city has had. */
  readonly cityLabelSets: readonly (readonly string[])[] = this.labelSets;
  private openClaims = 0;

  /** Whether everything here has been committed. */
  get isSettled(): boolean {
    return this.openClaims === 0;
  }

  openClaim(): Claim {
    this.openClaims++;
    const claim = new Claim(() => {
      this.openClaims--;
      if (claim.state === 'WITHDRAWN') this.trim();
    });
    return claim;
  }

  addRoad(id: string, serial: number, label: string, from: number, to: number, claim: Claim | null): number {
    const road = this.roads.add(id, serial, claim);
    if (road === this.roadLabelIndexes.length) this.reserveRoads(road);
    this.roadLabelIndexes[road] = this.roads.labels.codeOf(label, claim);
    this.ends[2 * road] = from;
    this.ends[2 * road + 1] = to;
    return road;
  }

  addRestriction(id: string, serial: number, roads: readonly number[], claim: Claim | null): number {
    const restriction = this.restrictions.add(id, serial, claim);
    this.roadRuns.push(roads);
    return restriction;
  }

  /** An index into `cityLabelSets`. */
  internCityLabels(labels: readonly string[], claim: Claim | null): number {
    const key = labels.length === 1 ? labels[0] : [...new Set(labels)].join(SEPARATOR);
    const isNew = !this.labelSetKeys.all.has(key);
    const labelSet = this.labelSetKeys.codeOf(key, claim);
    if (isNew) this.labelSets[labelSet] = labelsIn(key);
    for (const label of labels) this.cities.labels.codeOf(label, claim);
    return labelSet;
  }

  /** Needs `isSettled`. Later writes leave the entries of the present slots alone. */
  image(): RegistryImage {
    return {
      cities: this.cities.image(),
      roads: this.roads.image(),
      restrictions: this.restrictions.image(),
      roadRuns: this.roadRuns.image(),
      ends: this.ends,
      roadLabelIndexes: this.roadLabelIndexes,
      labelSets: this.labelSetKeys.image(),
    };
  }

  restore({ cities, roads, restrictions, roadRuns, ends, roadLabelIndexes, labelSets }: RegistryImage): void {
    this.cities.restore(cities);
    this.roads.restore(roads);
    this.restrictions.restore(restrictions);
    this.roadRuns.restore(roadRuns);
    this.ends = ends;
    this.roadLabelIndexes = roadLabelIndexes;
    this.labelSetKeys.restore(labelSets);
    for (const key of this.labelSetKeys.list) this.labelSets.push(labelsIn(key));
  }

  /** Room for twice as many. The system maps only the memory that is written to. */
  private reserveRoads(count: number): void {
    const capacity = Math.max(2 * count, MIN_ROAD_CAPACITY);
    const [ends, labelIndexes] = [sharedInts(2 * capacity), new Int32Array(capacity)];
    ends.set(this.ends.subarray(0, 2 * count));
    labelIndexes.set(this.roadLabelIndexes.subarray(0, count));
    [this.ends, this.roadLabelIndexes] = [ends, labelIndexes];
  }

  private trim(): void {
    const { list } = this.labelSetKeys;
    this.labelSets.length = list.length;
    for (let code = list.indexOf(''); code >= 0; code = list.indexOf('', code + 1)) this.labelSets[code] = labelsIn('');
    this.roadRuns.truncate(this.restrictions.ids.length);
    const roadCount = this.roads.ids.length;
    if (this.roadLabelIndexes.length > 4 * roadCount + MIN_ROAD_CAPACITY) this.reserveRoads(roadCount);
  }
}

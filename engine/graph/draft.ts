import { quote, WaylineError } from '../model/errors.js';
import { HEAP_MEGABYTES, RAISE_HEAP } from '../model/heap.js';
import { HeapMeter } from '../model/heap-meter.js';
import { countSteps } from '../runtime/stretch.js';
import { adjacencyOf, rewindAdjacency } from './adjacency.js';
import type { Claim } from './claim.js';
import { warnOfCoordinates } from './coordinates.js';
import type { Elements } from './elements.js';
import type { Graph } from './graph.js';
import { checkCity, checkRoad } from './graph-type.js';
import { addedBytes, ELEMENT_BYTES, roughBytes } from './growth.js';
import { mergeProperties, NO_PROPERTIES, type Properties } from './properties.js';

export type OnConflict = 'ERROR' | 'SKIP' | 'REPLACE';
type RawProperties = Readonly<Record<string, unknown>>;

export interface NewCity {
  readonly id?: string | undefined;
  readonly labels: readonly string[];
  readonly properties: RawProperties;
}

export interface NewRoad {
  readonly id?: string | undefined;
  readonly label: string;
  readonly from: number;
  readonly to: number;
  readonly properties: RawProperties;
}

export interface NewRestriction {
  readonly id?: string | undefined;
  readonly roads: readonly number[];
}

export class ChangeCounts {
  citiesInserted = 0;
  roadsInserted = 0;
  citiesUpdated = 0;
  roadsUpdated = 0;
  citiesDeleted = 0;
  roadsDeleted = 0;
  /** These two are absent unless the write touched a restriction. */
  declare restrictionsInserted?: number;
  declare restrictionsDeleted?: number;
}

export function countRestrictions(
  counts: ChangeCounts,
  change: 'restrictionsInserted' | 'restrictionsDeleted',
  count: number,
): void {
  if (count > 0) counts[change] = (counts[change] ?? 0) + count;
}

const MAX_NAME_LENGTH = 4096;
/** A city is written without a pause. One that was stored with more keeps them. */
const MAX_LABELS = 16_384;
const STEPS_PER_LABEL = 8;
/** Names that queries give a meaning of their own. */
const RESERVED_PROPERTIES = ['_id', '_from', '_to'];

/** Checks and makes changes to a private version of a graph. Unless they are committed, `withdraw` must follow. */
export class Draft {
  private graph: Graph;
  private isPrivate = false;
  private claim: Claim | null = null;
  private readonly heap = new HeapMeter('The graph would not fit in memory', 'Store less');
  private addedPackedBytes = 0;
  private readonly touchedCities = new Set<number>();
  private readonly touchedRoads = new Set<number>();

  constructor(
    private readonly base: Graph,
    private readonly counts: ChangeCounts = new ChangeCounts(),
  ) {
    this.graph = base;
  }

  /** The state so far, to look at right now: the next write may change it. */
  get current(): Graph {
    return this.graph;
  }

  /** The state so far, as a version that later writes leave alone. */
  snapshot(): Graph {
    this.isPrivate = false;
    return this.graph;
  }

  /** Gives back the slots, ids and names that the changes took. Their versions must not be read afterwards. */
  withdraw(): void {
    if (this.claim?.state !== 'OPEN') return;
    rewindAdjacency(this.claim, this.base);
    this.claim.close('WITHDRAWN');
  }

  insertCity({ id, labels, properties }: NewCity, onConflict: OnConflict = 'ERROR'): number {
    const existing = this.findConflict(this.graph.cities, 'city', id, onConflict);
    if (existing >= 0) {
      if (onConflict === 'REPLACE') this.updateCity(existing, labels, mergeProperties(NO_PROPERTIES, properties));
      return existing;
    }
    const graph = this.writable();
    const city = graph.registry.cities.add(id ?? this.freshId(graph.cities, '_c'), graph.nextSerial++, this.claim);
    this.writeCity(city, labels, mergeProperties(NO_PROPERTIES, properties));
    this.counts.citiesInserted++;
    return city;
  }

  insertRoad({ id, label, from, to, properties }: NewRoad, onConflict: OnConflict = 'ERROR'): number {
    const existing = this.findConflict(this.graph.roads, 'road', id, onConflict);
    if (existing >= 0 && onConflict === 'SKIP') return existing;
    const graph = this.writable();
    const checked = mergeProperties(NO_PROPERTIES, properties);
    if (existing >= 0) {
      if (graph.roadFrom(existing) === from && graph.roadTo(existing) === to && graph.roadLabel(existing) === label) {
        this.updateRoad(existing, checked);
        return existing;
      }
      this.deleteRoad(existing);
    }
    checkName('label', label);
    this.heap.take(label.length);
    this.requireLive(graph.cities, 'city', from);
    this.requireLive(graph.cities, 'city', to);
    const roadId = id ?? this.freshId(graph.roads, '_r');
    const road = graph.registry.addRoad(roadId, graph.nextSerial++, label, from, to, this.claim);
    this.writeRoad(road, checked);
    this.counts.roadsInserted++;
    return road;
  }

  insertRestriction({ id, roads }: NewRestriction, onConflict: OnConflict = 'ERROR'): number {
    const existing = this.findConflict(this.graph.restrictions.elements, 'restriction', id, onConflict);
    if (existing >= 0 && onConflict === 'SKIP') return existing;
    this.checkRun(roads);
    if (existing >= 0) {
      if (this.graph.restrictions.roadsOf(existing).join() === roads.join()) return existing;
      this.deleteRestriction(existing);
    }
    this.heap.take(ELEMENT_BYTES + roughBytes(roads));
    const graph = this.writable();
    const elements = graph.writableRestrictions();
    const restrictionId = id ?? this.freshId(elements, '_x');
    const restriction = graph.registry.addRestriction(restrictionId, graph.nextSerial++, roads, this.claim);
    elements.write(restriction, NO_PROPERTIES);
    countRestrictions(this.counts, 'restrictionsInserted', 1);
    return restriction;
  }

  deleteRestriction(restriction: number): void {
    if (!this.graph.restrictions.elements.has(restriction)) return;
    this.writable().writableRestrictions().delete(restriction);
    countRestrictions(this.counts, 'restrictionsDeleted', 1);
  }

  setCredit(credit: string | null): void {
    if (credit === this.graph.credit) return;
    if (credit !== null) checkName('credit', credit);
    this.writable().credit = credit;
  }

  updateCity(city: number, labels: readonly string[], properties: Properties): void {
    this.requireLive(this.graph.cities, 'city', city);
    const oldLabels = this.graph.cityLabels(city);
    this.writeCity(city, labels, properties);
    if (this.graph.type !== null && oldLabels.some((label) => !labels.includes(label))) {
      for (const road of adjacencyOf(this.snapshot()).roadsAt(city)) this.checkRoadType(road);
    }
    if (this.base.cities.has(city) && !this.touchedCities.has(city)) this.counts.citiesUpdated++;
    this.touchedCities.add(city);
  }

  updateRoad(road: number, properties: Properties): void {
    this.requireLive(this.graph.roads, 'road', road);
    this.writeRoad(road, properties);
    if (this.base.roads.has(road) && !this.touchedRoads.has(road)) this.counts.roadsUpdated++;
    this.touchedRoads.add(road);
  }

  deleteRoad(road: number): void {
    if (!this.graph.roads.has(road)) return;
    const restrictionCount = this.graph.restrictions.count;
    this.writable().deleteRoad(road);
    this.counts.roadsDeleted++;
    countRestrictions(this.counts, 'restrictionsDeleted', restrictionCount - this.graph.restrictions.count);
  }

  deleteCities(cities: Iterable<number>, detach: boolean): void {
    const adjacency = adjacencyOf(this.snapshot());
    for (const city of cities) {
      if (!this.graph.cities.has(city)) continue;
      const roads = adjacency.roadsAt(city);
      if (roads.length > 0 && !detach) {
        throw new WaylineError(
          'CONSTRAINT_VIOLATION',
          `City ${quote(this.graph.cities.id(city))} still has ${roads.length} road(s). ` +
            'Delete them first, or use detach: true or DETACH DELETE.',
        );
      }
      for (const road of roads) this.deleteRoad(road);
      this.writable().cities.delete(city);
      this.counts.citiesDeleted++;
    }
    // The lists hold their version, and would keep all that was deleted in memory.
    adjacencyOf(this.snapshot());
  }

  private writable(): Graph {
    this.claim ??= this.base.registry.openClaim();
    if (!this.isPrivate) this.graph = this.graph.fork(this.claim);
    this.isPrivate = true;
    return this.graph;
  }

  private writeCity(city: number, labels: readonly string[], properties: Properties): void {
    const graph = this.writable();
    const addsLabels = labels.length > graph.cityLabels(city).length;
    if (addsLabels && labels.length > MAX_LABELS && hasMoreDistinct(labels, MAX_LABELS)) {
      throw new WaylineError(
        'LIMIT_EXCEEDED',
        `A city has at most ${MAX_LABELS} labels, but ${quote(graph.cities.id(city))} would have more. ` +
          'Keep them in a property instead.',
      );
    }
    if (labels.length > 1) countSteps(STEPS_PER_LABEL * Math.min(labels.length, MAX_LABELS));
    for (const label of labels) checkName('label', label);
    checkReservedProperties(properties);
    if (graph.type !== null) checkCity(graph.type, graph.cities.id(city), labels, properties);
    warnOfCoordinates(graph.cities, city, properties);
    this.heap.take(addedBytes(graph.cities, city, properties) + (addsLabels ? roughBytes(labels) : 0));
    this.write(graph.cities, city, properties, graph.registry.internCityLabels(labels, this.claim));
  }

  private writeRoad(road: number, properties: Properties): void {
    checkReservedProperties(properties);
    this.heap.take(addedBytes(this.graph.roads, road, properties));
    this.write(this.writable().roads, road, properties, 0);
    this.checkRoadType(road);
  }

  /** The heap meter does not see packed shapes, and one statement can copy a long one to every road. */
  private write(elements: Elements, slot: number, properties: Properties, labelSet: number): void {
    const before = elements.packedBytes(slot);
    elements.write(slot, properties, labelSet);
    this.addedPackedBytes += elements.packedBytes(slot) - before;
    if (this.addedPackedBytes <= HEAP_MEGABYTES * 2 ** 20) return;
    const problem = `One write may add shapes of at most ${HEAP_MEGABYTES} MB, which is the size of the heap`;
    throw new WaylineError('LIMIT_EXCEEDED', `${problem}. Store fewer points, or ${RAISE_HEAP}.`);
  }

  private checkRoadType(road: number): void {
    const { graph } = this;
    if (graph.type === null) return;
    const [from, to] = [graph.roadFrom(road), graph.roadTo(road)].map((city) => graph.cityLabels(city));
    checkRoad(graph.type, graph.roads.id(road), graph.roadLabel(road), graph.roads.properties(road), from, to);
  }

  private checkRun(run: readonly number[]): void {
    if (run.length < 2) {
      const advice = 'To close one road, delete it or filter it out.';
      throw new WaylineError('BAD_USER_INPUT', `A restriction needs two or more roads, not ${run.length}. ${advice}`);
    }
    const { graph } = this;
    for (const road of run) this.requireLive(graph.roads, 'road', road);
    const gap = graph.gapIn(run);
    if (gap < 0) return;
    const [before, after] = [run[gap - 1], run[gap]];
    const [end, start] = [graph.roadTo(before), graph.roadFrom(after)].map((city) => quote(graph.cities.id(city)));
    throw new WaylineError(
      'BAD_USER_INPUT',
      `Each road of a restriction must start where the one before ends, but ${quote(graph.roads.id(before))} ends ` +
        `at ${end} and ${quote(graph.roads.id(after))} starts at ${start}. List them in the order of travel.`,
    );
  }

  private findConflict(elements: Elements, noun: string, id: string | undefined, onConflict: OnConflict): number {
    if (id === undefined) return -1;
    checkName(`${noun} id`, id);
    const existing = elements.find(id);
    if (existing < 0 || onConflict !== 'ERROR') return existing;
    throw new WaylineError(
      'ALREADY_EXISTS',
      `Graph ${quote(this.graph.name)} already has a ${noun} with the id ${quote(id)}. ` +
        `Use another id, or ${noun === 'restriction' ? 'delete that one first' : 'skip or replace it on conflict'}.`,
    );
  }

  private freshId(elements: Elements, prefix: string): string {
    for (; ; this.graph.nextSerial++) {
      const id = prefix + this.graph.nextSerial;
      if (elements.find(id) < 0) return id;
    }
  }

  private requireLive(elements: Elements, noun: string, slot: number): void {
    if (elements.has(slot)) return;
    throw new WaylineError(
      'NOT_FOUND',
      `The ${noun} ${quote(elements.id(slot))} has been deleted, so it cannot be used.`,
    );
  }
}

/** Databases cannot store NUL or half a surrogate pair in text, so such a name would come back changed. */
export function checkName(what: string, name: string, maxLength = MAX_NAME_LENGTH): void {
  if (name.length > maxLength) {
    throw new WaylineError(
      'BAD_USER_INPUT',
      `A ${what} has at most ${maxLength} characters, but ${quote(name)} has ${name.length}.`,
    );
  }
  if (name !== '' && !name.includes('\0') && name.isWellFormed()) return;
  throw new WaylineError('BAD_USER_INPUT', `A ${what} must be non-empty Unicode text without NUL, not ${quote(name)}.`);
}

function hasMoreDistinct(names: readonly string[], most: number): boolean {
  const seen = new Set<string>();
  return names.some((name) => seen.add(name).size > most);
}

function checkReservedProperties(properties: Properties): void {
  for (const name of RESERVED_PROPERTIES) {
    if (properties[name] === undefined) continue;
    throw new WaylineError(
      'BAD_USER_INPUT',
      `${quote(name)} cannot be set as a property: it is fixed when the city or road is inserted. Use another name.`,
    );
  }
}

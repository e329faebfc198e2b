import type { Script } from '../engine/engine.js';
import {
  adjacencyOf,
  DEFAULT_CITY_LABEL,
  DEFAULT_GRAPH,
  DEFAULT_ROAD_LABEL,
  type Draft,
  type Elements,
  type Graph,
  type GraphType,
  type OnConflict,
  returnRoadId,
  returnRoadProperties,
  type Transaction,
} from '../engine/graphs.js';
import { ownCopy, quote, WaylineError } from '../engine/model.js';
import { IdSpaces } from './id-spaces.js';
import { MAX_COLUMNS } from './input/budget.js';
import { giveWay, isTurnOver } from './input/pace.js';
import type { ImportOptions } from './options.js';
import {
  BadRow,
  type CityRow,
  placeName,
  type RestrictionRow,
  type RoadEnd,
  type RoadRow,
  type Sink,
} from './records.js';
import { plainNumber } from './twin-ids.js';

export interface Problem {
  readonly file: string;
  readonly line: number;
  readonly column: string | undefined;
  readonly value: unknown;
  readonly problem: string;
}

export type ScriptRunner = (script: Script, graph: string) => Promise<unknown>;

const PROBLEMS_KEPT = 10;
const MAX_REPORTED_LENGTH = 1000;

/** A report keeps its values and sends them on, so a long one is given as messages quote it. */
function reported(value: unknown): unknown {
  return (JSON.stringify(value)?.length ?? 0) > MAX_REPORTED_LENGTH ? ownCopy(quote(value)) : value;
}

class AlreadyImported extends WaylineError {
  constructor(graph: string, what: string) {
    const advice =
      'Use --replace to replace the graph, --append to add to it all the same, or --graph to fill another.';
    super(
      'ALREADY_EXISTS',
      `Graph ${quote(graph)} already has ${what}, so this may have been imported before. ${advice} Nothing was changed.`,
    );
  }
}

function* changedSlots(after: Elements, before: Elements): Generator<number> {
  for (let page = 0; page < after.pages.length; page++) yield* after.differences(before, page, page + 1);
}

/** Puts the rows of an import into a transaction. */
export class Loader implements Sink {
  /** The file being read. */
  file = '';
  graphName: string;
  readonly problems: Problem[] = [];
  problemCount = 0;
  citiesFromEnds = 0;
  /** The slots of roads that took the place of one with their id. */
  readonly replacedRoads: number[] = [];
  private opened: { draft: Draft; before: Graph } | undefined;
  private hasCityRows = false;
  readonly spaces = new IdSpaces((id) => this.open().draft.current.cities.find(id));
  private readonly junctions = new Map<string, number>();

  constructor(
    private readonly transaction: Transaction,
    private readonly options: ImportOptions,
    private readonly runScript: ScriptRunner,
  ) {
    this.graphName = options.graph ?? DEFAULT_GRAPH;
  }

  declareGraph(name: string | undefined, type: GraphType | null): void {
    if (this.opened !== undefined) return;
    this.graphName = this.options.graph ?? name ?? DEFAULT_GRAPH;
    this.open(type);
  }

  row(line: number, read: () => void): void {
    try {
      read();
    } catch (error) {
      this.reject(line, error);
    }
  }

  reject(line: number, error: unknown): void {
    const isAboutRow =
      error instanceof WaylineError && !(error instanceof AlreadyImported) && error.code !== 'LIMIT_EXCEEDED';
    if (!(error instanceof BadRow) && !isAboutRow) throw error;
    const { column, value } = error instanceof BadRow ? error : { column: undefined, value: undefined };
    if (++this.problemCount <= PROBLEMS_KEPT)
      this.problems.push({ file: this.file, line, column, value: reported(value), problem: error.message });
  }

  hasCity(id: string): boolean {
    return this.open().draft.current.cities.find(id) >= 0;
  }

  addCity({ id: written, labels, properties, isJunction, space }: CityRow): void {
    if (labels !== undefined && labels.length > MAX_COLUMNS)
      throw new WaylineError(
        'LIMIT_EXCEEDED',
        `${this.file}: a city has more than ${MAX_COLUMNS} labels. Leave some out.`,
      );
    const { draft, before } = this.open();
    this.hasCityRows = true;
    const id = written === undefined ? written : this.spaces.resolve(written, space);
    const onConflict = this.conflictRule(id, 'city', before.cities, draft.current.cities);
    const city = draft.insertCity(
      { id, labels: labels ?? [this.options.cityLabel ?? DEFAULT_CITY_LABEL], properties },
      onConflict,
    );
    this.spaces.add(city, space, id !== written);
    const place = isJunction ? placeName([properties.longitude, properties.latitude]) : undefined;
    if (place !== undefined && !this.junctions.has(place)) this.junctions.set(place, city);
  }

  addRoad({ id, label, from, to, properties, isTwoWay }: RoadRow): void {
    const { options } = this;
    const { draft, before } = this.open();
    const hasReturn = !options.oneWay && (options.twoWay || isTwoWay);
    const rules = [id, ...(hasReturn ? [returnRoadId(id)] : [])].map((each) =>
      this.conflictRule(each, 'road', before.roads, draft.current.roads),
    );
    const road = {
      id,
      label: label ?? options.roadLabel ?? DEFAULT_ROAD_LABEL,
      from: this.cityAt(from),
      to: this.cityAt(to),
      properties,
    };
    const slot = draft.insertRoad(road, rules[0]);
    if (!hasReturn) {
      if (rules[0] === 'REPLACE') this.replacedRoads.push(slot);
      return;
    }
    const back = returnRoadProperties(draft.current, road.from, road.to, properties);
    draft.insertRoad({ ...road, id: returnRoadId(id), from: road.to, to: road.from, properties: back }, rules[1]);
  }

  addEnd(end: RoadEnd): void {
    this.cityAt(end);
  }

  addRestriction({ id, roads }: RestrictionRow): void {
    const { draft, before } = this.open();
    const graph = draft.current;
    const rule = this.conflictRule(id, 'restriction', before.restrictions.elements, graph.restrictions.elements);
    const run = roads.map((roadId) => {
      const road = graph.roads.find(roadId);
      if (road < 0) throw new BadRow('is no road of this import or of the graph', 'roads', roadId);
      return road;
    });
    draft.insertRestriction({ id, roads: run }, rule);
  }

  addCredit(credit: string): void {
    const { draft } = this.open();
    const lines = new Set(`${draft.current.credit ?? ''}\n${credit}`.split(/[\r\n]/));
    draft.setCredit([...lines].filter((line) => line.trim() !== '').join('\n') || null);
  }

  async execute(script: Script): Promise<boolean> {
    const { draft, before } = this.open();
    // A script's cities need no ids, so nothing else would tell a second run from the first.
    if (before.roads.count > 0 && !this.options.append) throw new AlreadyImported(this.graphName, 'roads');
    const unchanged = draft.snapshot();
    await this.runScript(script, this.graphName);
    return draft.snapshot() !== unchanged;
  }

  /** The graph before and after. Fails if a road runs beside one that was already there, unless that was asked for. */
  async finish(): Promise<{ before: Graph; after: Graph }> {
    const { draft, before } = this.open();
    const after = draft.snapshot();
    if (this.options.append || before.roads.count === 0) return { before, after };
    const { start, split, arcs, heads } = adjacencyOf(before);
    for (const road of changedSlots(after.roads, before.roads)) {
      if (isTurnOver()) await giveWay();
      const [from, to] = [after.roadFrom(road), after.roadTo(road)];
      for (let position = start[from]; before.cities.has(from) && position < split[from]; position++) {
        if (heads[position] !== to || before.roadLabel(arcs[position] >> 1) !== after.roadLabel(road)) continue;
        throw new AlreadyImported(
          this.graphName,
          `a road from ${quote(after.cities.id(from))} to ${quote(after.cities.id(to))}`,
        );
      }
    }
    return { before, after };
  }

  private open(declared: GraphType | null = null): { draft: Draft; before: Graph } {
    if (this.opened !== undefined) return this.opened;
    const { transaction, graphName } = this;
    const existing = transaction.has(graphName) ? transaction.require(graphName) : undefined;
    if (existing === undefined) transaction.createGraph(graphName, declared);
    else if (this.options.replace || (existing.cities.count === 0 && declared !== null))
      transaction.resetGraph(graphName, declared ?? existing.type);
    this.opened = { draft: transaction.draft(graphName), before: transaction.require(graphName) };
    return this.opened;
  }

  /** An id from before the import is replaced under --append. One that the import itself repeats is always a fault. */
  private conflictRule(id: string | undefined, noun: string, before: Elements, current: Elements): OnConflict {
    const slot = id === undefined ? -1 : current.find(id);
    if (slot < 0) return 'ERROR';
    if (!before.has(slot)) throw new BadRow(`is the id of an earlier ${noun} too`, 'id', id);
    if (!this.options.append) throw new AlreadyImported(this.graphName, `the ${noun} ${quote(id)}`);
    return 'REPLACE';
  }

  private cityAt({ id: written, column, properties = {}, isHandle, isJunction, space }: RoadEnd): number {
    const { draft } = this.open();
    const id = this.spaces.resolve(written, space);
    const known = (isJunction ? this.junctions.get(id) : undefined) ?? draft.current.cities.find(id);
    if (known >= 0) return known;
    const slash = isHandle ? id.indexOf('/') : -1;
    const collection = slash > 0 ? id.slice(0, slash) : undefined;
    const keyed = collection === undefined ? -1 : draft.current.cities.find(id.slice(slash + 1));
    if (collection !== undefined && keyed >= 0) return this.placeInCollection(keyed, collection, id, column);
    if (this.hasCityRows && !isJunction && !this.options.createCities) {
      const twin = [plainNumber(id), `${id}.0`].find((each) => each !== undefined && this.hasCity(each));
      const hint = twin === undefined ? '--create-cities would add it' : `${quote(twin)} is one, but ids are text`;
      throw new BadRow(`is no city of this import or of the graph (${hint})`, column, id);
    }
    const city = draft.insertCity({
      id,
      labels: [collection ?? this.options.cityLabel ?? DEFAULT_CITY_LABEL],
      properties,
    });
    this.spaces.add(city, space, id !== written);
    this.citiesFromEnds++;
    return city;
  }

  /** A document with only a `_key` learns its collection from the edges, so that "places/York" names it in AQL. */
  private placeInCollection(city: number, collection: string, handle: string, column: string | undefined): number {
    const { draft } = this.open();
    const labels = draft.current.cityLabels(city);
    if (labels.includes(collection)) return city;
    if (labels.length > 1)
      throw new BadRow(`names a city that is in another collection (${labels.join(', ')})`, column, handle);
    draft.updateCity(city, [...labels, collection], draft.current.cities.properties(city));
    return city;
  }
}

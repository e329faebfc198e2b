import { isPlainObject } from '../../engine/graphs.js';
import { ownCopy } from '../../engine/model.js';
import { endColumns } from '../columns/ends.js';
import { hasPosition, namesRoles } from '../columns/roles.js';
import { MAX_COLUMNS } from '../input/budget.js';
import type { Contents } from '../records.js';
import { type Container, type Leaf, LISTS } from './leaves.js';

/** `neighbours` of the city that the leaf's key or its list names; `by place`, of the city at that place in the list. */
export type Use = Contents | 'both' | 'neighbours' | 'neighbours by place';

const ROAD_WORDS = /^(?:routes|connections|arcs|segments|flights|streets|ways|paths|lines|edge_?list|relations)$/i;
const CITY_WORDS = /^(?:stations|stops|airports|places|towns|points|locations|junctions|ports|sites|node_?list)$/i;
const [MAX_LISTS, MAX_SAMPLED] = [200, 1000];

const isId = (value: unknown): value is string | number => typeof value === 'string' || typeof value === 'number';
const keysOf = (value: unknown): string[] => (isPlainObject(value) ? Object.keys(value).slice(0, MAX_COLUMNS) : []);

export const hasEnds = (value: unknown): boolean =>
  namesRoles(keysOf(value), 'places') === 'roads' ||
  (isPlainObject(value) && endColumns(keysOf(value.data), 'usual').length > 0);

/** The key of a neighbour's object that names it. */
export const neighbourKey = (value: unknown): string | undefined =>
  isPlainObject(value)
    ? ['to', 'target', 'destination', 'neighbor', 'neighbour', 'node', 'city', 'id', 'name'].find((key) =>
        isId(value[key]),
      )
    : undefined;

/** What speaks for an object's being a map from each city to its neighbours. */
class MapEvidence {
  readonly cities = new Set<string>();
  readonly neighbours = new Set<string>();
  readonly shapes = new Set<string>();
  misfits = 0;
  describesCities = false;

  add(city: string, value: unknown, isInList: boolean): void {
    if (this.cities.size >= MAX_SAMPLED || this.neighbours.size >= 100 * MAX_SAMPLED) return;
    const key = neighbourKey(value);
    const one: unknown = Array.isArray(value) ? value[0] : key && isPlainObject(value) ? value[key] : value;
    const isWeight = (member: unknown): boolean =>
      member === null || typeof member === 'object' || !Number.isNaN(Number(member));
    const fits = isInList
      ? typeof one === 'string' || (typeof one === 'number' && /^\d+$/.test(city))
      : typeof value === 'object' && value !== null && Object.values(value).every(isWeight);
    const names = !fits ? [] : isInList ? [String(one)] : keysOf(value);
    if (fits) this.cities.add(ownCopy(city.slice(0, 200)));
    else this.misfits++;
    for (const name of names) this.neighbours.add(ownCopy(name.slice(0, 200)));
    if (fits)
      this.shapes.add(
        isInList && typeof value !== 'object' ? '' : isInList ? city : names.slice(0, 20).join().slice(0, 200),
      );
    this.describesCities ||= !isInList && namesRoles(keysOf(value), 'usual') === 'cities';
  }

  get isAdjacency(): boolean {
    if (this.cities.size <= this.misfits) return false;
    const isLinked = [...this.neighbours].some((name) => this.cities.has(name));
    return (
      isLinked ||
      (this.misfits === 0 && !this.describesCities && this.neighbours.size > 0 && this.shapes.size === this.cities.size)
    );
  }
}

/** Where a JSON document has its cities and roads, and what it says of them all. */
export class Outline {
  isUndirected = false;
  isGeographic: boolean | undefined;
  /** The names of the lists that were taken for what their items look like. */
  readonly guessed = new Map<string, Contents>();
  private readonly seen = new Set<Use>();
  private readonly firstItems = new Map<string, { readonly name: string; readonly value: unknown }>();
  private readonly maps = new Map<string, MapEvidence>();
  private readonly uses = new Map<string, Use>();

  see(leaf: Leaf): void {
    const { container, key, value } = leaf;
    const known = knownUse(leaf);
    if (known !== undefined) {
      this.seen.add(known === 'neighbours' || known === 'neighbours by place' ? 'roads' : known);
      return;
    }
    if (key === 'directed' && typeof value === 'boolean') this.isUndirected = !value;
    if (key === 'type' && container.name === 'options') this.isUndirected = value === 'undirected';
    if (key === 'crs' && container.name === 'graph') this.isGeographic = /4326|longlat/.test(JSON.stringify(value));
    if (container.isList && key === 0 && this.firstItems.size < MAX_LISTS)
      this.firstItems.set(container.path, { name: container.name, value });
    const map = container.isList ? container.parent : container;
    if (map === undefined || (!this.maps.has(map.path) && this.maps.size >= MAX_LISTS)) return;
    const evidence = this.maps.get(map.path) ?? new MapEvidence();
    this.maps.set(map.path, evidence);
    evidence.add(container.isList ? container.name : String(key), value, container.isList);
    if (!container.isList && !container.parent && isPlainObject(value)) this.seeWhole(String(key), value);
  }

  /** A map of neighbours may stand under a name of the user's. */
  private seeWhole(name: string, members: Readonly<Record<string, unknown>>): void {
    if (!/adjacen|^adj$|neighbo|distances|connections|routes/i.test(name) || this.maps.size >= MAX_LISTS) return;
    const evidence = new MapEvidence();
    for (const [city, value] of Object.entries(members).slice(0, MAX_SAMPLED)) {
      if (Array.isArray(value) && value.length > 0) evidence.add(city, value[0], true);
      else evidence.add(city, value, false);
    }
    if (evidence.isAdjacency) this.uses.set(`whole ${name}`, 'neighbours');
  }

  get hasRoads(): boolean {
    return this.seen.has('roads') || [...this.uses.values()].some((use) => use !== 'cities');
  }

  /** Whether the leaf is a whole map of neighbours. */
  holdsMap({ container, key }: Leaf): boolean {
    return !container.parent && !container.isList && this.uses.has(`whole ${key}`);
  }

  /** Once every leaf has been seen. */
  decide(): void {
    const lists = [...this.firstItems];
    const take = (path: string, contents: Contents): void => {
      this.uses.set(`list ${path}`, contents);
      this.guessed.set(path, contents);
    };
    const { hasRoads } = this;
    for (const [path, { name, value }] of lists) {
      const isPair =
        !hasRoads &&
        ROAD_WORDS.test(name) &&
        Array.isArray(value) &&
        value.length > 1 &&
        value.length < 4 &&
        isId(value[0]);
      if (hasEnds(value) || isPair) take(path, 'roads');
    }
    const map = hasRoads || this.guessed.size > 0 ? undefined : [...this.maps].find(([, each]) => each.isAdjacency);
    if (map !== undefined) this.uses.set(`map ${map[0]}`, 'neighbours');
    if (this.seen.has('cities') || this.seen.has('both') || map?.[0] === '') return;
    const candidates = lists.filter(
      ([path, { name, value }]) =>
        !this.guessed.has(path) && (namesRoles(keysOf(value)) === 'cities' || (CITY_WORDS.test(name) && isId(value))),
    );
    const telling = candidates.filter(([, { name, value }]) => CITY_WORDS.test(name) || hasPosition(keysOf(value)));
    for (const [path] of telling.length > 0 || candidates.length > 1 ? telling : candidates) take(path, 'cities');
    if (this.uses.size === 0 && !hasRoads && this.maps.get('')?.describesCities) this.uses.set('map ', 'cities');
  }

  useOf(leaf: Leaf): Use | undefined {
    const { container, value } = leaf;
    const known = knownUse(leaf);
    if (known !== undefined) return known;
    if (container.isList) {
      const ofMap = this.uses.get(`map ${(container.parent as Container).path}`);
      return this.uses.get(`list ${container.path}`) ?? (ofMap === 'neighbours' ? ofMap : undefined);
    }
    const use = typeof value === 'object' && value !== null ? this.uses.get(`map ${container.path}`) : undefined;
    return use === 'cities' && Array.isArray(value) ? undefined : use;
  }
}

/** What the names alone tell. */
function knownUse({ container, value }: Leaf): Use | undefined {
  const { name, isList, parent } = container;
  if (parent === undefined) return isList ? 'both' : undefined;
  if (isList && name === 'adjacency' && Array.isArray(value) && value.every(isPlainObject))
    return 'neighbours by place';
  if (isList && LISTS.get(parent.name) === 'roads' && !parent.isList) return 'neighbours';
  const use = LISTS.get(name);
  if (isList || use === undefined) return use;
  if (use === 'both' || typeof value !== 'object' || value === null) return use === 'cities' ? use : undefined;
  return use === 'roads' && !hasEnds(value) ? 'neighbours' : use;
}

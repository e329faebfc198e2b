import { isPlainObject } from '../../engine/graphs.js';
import { ownCopy, quote } from '../../engine/model.js';
import type { Setting } from '../columns/layout.js';
import { namesRoles } from '../columns/roles.js';
import { Headers, type ReadyRow, type Row, type RowSource, rowOrFault } from '../columns/rows.js';
import { rowsPart } from '../columns/rows-part.js';
import { fileError } from '../file-error.js';
import type { Budget } from '../input/budget.js';
import { eachPaced } from '../input/pace.js';
import type { TextFile } from '../input/text-file.js';
import { addNote, type FileSummary, type Part } from '../records.js';
import { isAnnotation, PendingAnnotations } from './annotations.js';
import { Features } from './geojson.js';
import { flatRow, type Place, readItem } from './items.js';
import type { Junctions } from './junctions.js';
import { type Leaf, LISTS, leavesOf } from './leaves.js';
import { neighbourList, RoadsWithoutKeys } from './neighbours.js';
import { hasEnds, Outline } from './outline.js';
import { checkLine, NOT_FINITE_NOTE, NonFiniteFilter, parseLine } from './text.js';
import { type Item, objectIn } from './values.js';

type Rows = (Row | ReadyRow)[];

/** What a document says of itself, and no loss. */
const UNDERSTOOD = /^(?:type|directed|multigraph|crs|format_version|options\.(?:type|multi|allowSelfLoops))$/;
const MAX_NAMED = 10;

/** Any JSON with cities or roads. */
export async function jsonPart(file: TextFile, setting: Setting, junctions: Junctions): Promise<Part> {
  const source = new JsonSource(file, setting, junctions);
  await source.makeOutline();
  const part = await rowsPart(source, setting);
  source.finishFirstLook();
  return { ...part, readRestrictions: (sink) => source.annotations.addTo(sink) };
}

/** Whether each line is an item, rather than the file one document with lists of them. */
function isJsonLines(file: TextFile): boolean {
  const [first, ...others] = file.head.trim().split('\n', 2);
  let item: unknown;
  try {
    item = parseLine(new NonFiniteFilter().write(first, true));
  } catch {
    // A first item longer than the head shows by its first key.
    return others.length === 0 && /^\{\s*"(?:type"\s*:\s*"(?:city|road|graph|Feature)"|_key|_id|_from)/.test(first);
  }
  if (!isPlainObject(item)) return false;
  const lists = Object.entries(item).filter(([, member]) => Array.isArray(member)) as [string, unknown[]][];
  if (lists.some(([name, list]) => LISTS.has(name) && (list.some(isPlainObject) || list.some(Array.isArray))))
    return false;
  if (others.length > 0 || typeof item.type === 'number' || '_key' in item) return true;
  if (
    /^(?:city|road|graph|Feature|node|relationship|credit|restriction)$/.test(
      typeof item.type === 'string' ? item.type : '',
    )
  )
    return true;
  const values = Object.entries(item)
    .filter(([, member]) => typeof member !== 'object')
    .map(([key]) => key);
  const isWrapper = ['elements', 'graph', 'graphs', 'network'].some((name) => typeof item[name] === 'object');
  const hasNoLists = !isWrapper && !lists.some(([, list]) => hasEnds(list[0]));
  return (
    hasNoLists && (namesRoles(values) !== undefined || values.length === Object.keys(item).length) && values.length > 0
  );
}

class JsonSource implements RowSource {
  readonly summary: FileSummary;
  readonly budget: Budget;
  readonly annotations: PendingAnnotations;
  private readonly isLines: boolean;
  private readonly isOneFeature: boolean;
  private readonly plainFormat: string;
  private readonly headers: Headers;
  private readonly features: Features;
  private readonly keyless: RoadsWithoutKeys;
  private readonly outline = new Outline();
  private readonly leftOut = new Set<string>();
  /** In the order of their list, for NetworkX's `adjacency`. */
  private cityIds: string[] | undefined;
  private isFirstLook = true;
  private hasList = false;
  private emptyDiagonal = 0;

  constructor(
    private readonly file: TextFile,
    private readonly setting: Setting,
    junctions: Junctions,
  ) {
    const { head, budget } = file;
    this.isLines = isJsonLines(file);
    this.isOneFeature = /^\s*\{/.test(head) && !head.includes('"features"') && /"type"\s*:\s*"Feature"/.test(head);
    this.summary = file.summary(this.isLines ? 'JSON Lines' : 'JSON');
    this.plainFormat = this.summary.format;
    this.budget = budget;
    this.headers = new Headers(budget);
    this.annotations = new PendingAnnotations(budget, this.summary);
    this.features = new Features(this.summary, setting.options, this.headers, junctions, budget);
    this.keyless = new RoadsWithoutKeys(setting.options.weightProperty ?? 'weight');
  }

  get isGeographic(): boolean | undefined {
    return this.outline.isGeographic;
  }

  get oneWayNote(): string | undefined {
    return this.features.oneWayNote;
  }

  async makeOutline(): Promise<void> {
    const { file, summary, outline } = this;
    const isPlain = /^\s*\[/.test(file.head) || /"type"\s*:\s*"FeatureCollection"/.test(file.head);
    if (this.isLines || this.isOneFeature || isPlain) return;
    for await (const leaves of leavesOf(file, summary)) {
      await eachPaced(leaves, (leaf) => {
        outline.see(leaf);
        if (outline.useOf(leaf) === 'neighbours by place') this.cityIds ??= [];
      });
    }
    outline.decide();
    for (const [path, contents] of outline.guessed)
      addNote(summary, `The list ${quote(path)} was read as ${contents}.`);
  }

  finishFirstLook(): void {
    const { leftOut, summary } = this;
    this.isFirstLook = false;
    const names =
      [...leftOut].slice(0, MAX_NAMED).map(quote).join(', ') + (leftOut.size > MAX_NAMED ? ' and more' : '');
    if (!this.hasList && !this.isLines && !/^\s*\[/.test(this.file.head)) {
      const advice = 'Use an array, one object to a line, a map of neighbours, or lists such as "nodes" and "edges".';
      throw fileError(summary.file, `it has no list of cities or roads${names && `, only ${names}`}. ${advice}`);
    }
    if (leftOut.size > 0) addNote(summary, `What holds no cities or roads was left out: ${names}.`);
  }

  async *rows(): AsyncGenerator<Rows> {
    const { file, budget, headers, summary } = this;
    if (!this.isLines) {
      for await (const leaves of leavesOf(file, summary, this.isOneFeature))
        for (const leaf of leaves) yield this.rowsOf(leaf);
      return;
    }
    let line = 0;
    for await (const lines of file.lineBatches()) {
      yield lines.flatMap((written) => {
        checkLine(written, ++line, budget);
        const text = /NaN|Infinity/.test(written) ? new NonFiniteFilter().write(written, true) : written;
        if (text !== written) addNote(summary, NOT_FINITE_NOTE);
        const place = { line, headers, contents: this.setting.stated };
        return text.trim() === '' ? [] : rowOrFault(line, () => this.rowOf(parseLine(text), place));
      });
    }
  }

  private rowsOf(leaf: Leaf): Rows {
    const { outline, keyless, headers } = this;
    const { container, key, value, line } = leaf;
    const use = outline.useOf(leaf);
    const contents = use === 'both' ? this.setting.stated : use === 'cities' ? use : 'roads';
    const nest = /^graphs?\b/.test(container.path) ? 'metadata' : undefined;
    const id = container.isList ? undefined : String(key);
    const place: Place = { line, headers, contents, id, nest, isUndirected: outline.isUndirected };
    const holdsMap = outline.holdsMap(leaf);
    this.hasList ||= use !== undefined || holdsMap || (LISTS.has(String(key)) && Array.isArray(value));
    if (holdsMap || use === 'neighbours' || use === 'neighbours by place') {
      // NetworkX lists an undirected edge at both of its ends.
      const listed = { ...place, isUndirected: false };
      const note = 'Each neighbour gives one road. If a pair is listed only once, --two-way adds the road back.';
      if (this.isFirstLook) addNote(this.summary, note);
      if (holdsMap)
        return Object.entries(value as object).flatMap(([city, each]) => keyless.ofCity(city, each, listed));
      if (use === 'neighbours by place')
        return keyless.ofCity(this.cityIds?.[key as number] ?? String(key), value, listed);
      if (!container.isList) return keyless.ofCity(String(key), value, listed);
      return [rowOrFault(line, () => keyless.toNeighbour(container.name, value, listed))];
    }
    if (use === undefined) {
      const path = container.isList ? container.path : [container.path, key].filter((name) => name !== '').join('.');
      const isEmpty = value === null || (typeof value === 'object' && Object.keys(value).length === 0);
      if (this.leftOut.size <= MAX_NAMED && !isEmpty && !UNDERSTOOD.test(path.replace(/^graphs?\./, '')))
        this.leftOut.add(ownCopy(path));
      return [];
    }
    if (use === 'cities' && this.isFirstLook && this.cityIds !== undefined) {
      const cityId = isPlainObject(value) && typeof value.id !== 'object' ? String(value.id) : '';
      this.budget.heap.take(64 + 2 * cityId.length);
      this.cityIds.push(cityId);
    }
    // Larger ones show by their rows, which are too long for roads.
    if (
      Array.isArray(value) &&
      value.length === 3 &&
      value[key as number] === 0 &&
      this.isFirstLook &&
      ++this.emptyDiagonal === 3
    )
      throw fileError(
        this.summary.file,
        'it looks like a matrix. Save it as CSV, with the names in its first row and column.',
      );
    return this.withNeighbours(value, place);
  }

  /** Unless the roads are elsewhere, a city may list its own. */
  private withNeighbours(value: unknown, place: Place): Rows {
    const isAlone = !this.setting.hasCompany && !this.outline.hasRoads && place.contents !== 'roads';
    const list =
      isAlone && isPlainObject(value) && !('_key' in value || 'geometry' in value) ? neighbourList(value) : undefined;
    const { [list ?? '']: neighbours, ...city } = list === undefined ? {} : (value as Item);
    const id = place.id ?? city.id ?? city.name;
    if ((typeof id !== 'string' && typeof id !== 'number') || list === undefined || hasEnds(city))
      return [rowOrFault(place.line, () => this.rowOf(value, place))];
    addNote(
      this.summary,
      `Each city's ${quote(list)} gave its roads. If a pair is listed only once, --two-way adds the road back.`,
    );
    const roads = this.keyless.ofCity(String(id), neighbours, { ...place, isUndirected: false });
    return [rowOrFault(place.line, () => this.rowOf(city, place)), ...roads];
  }

  private rowOf(value: unknown, place: Place): Row | ReadyRow {
    const { line, contents, id } = place;
    if (Array.isArray(value) && contents !== 'cities') return this.keyless.ofList(value, place);
    if (contents === 'cities' && (typeof value === 'string' || typeof value === 'number'))
      return flatRow(id === undefined ? { id: value } : { name: value }, place);
    const item = objectIn(value, 'item');
    if (isAnnotation(item))
      return { line, contents: 'cities', add: () => this.annotations.keep(JSON.stringify(item), line) };
    if (item.type === 'Feature') {
      if (this.isFirstLook) this.summary.format = this.plainFormat.replace('JSON', 'GeoJSON');
      return this.features.rowOf(item, line, this.isFirstLook);
    }
    const { format, row } = readItem(item, place);
    if (this.isFirstLook) this.summary.format = `${format} ${this.plainFormat}`.trim();
    return row;
  }
}

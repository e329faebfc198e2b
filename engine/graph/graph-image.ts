import { WaylineError } from '../model/errors.js';
import { RAISE_HEAP, shareOfHeap } from '../model/heap.js';
import { type AdjacencyImage, adjacencyOf, restoreAdjacency } from './adjacency.js';
import type { Column } from './column.js';
import { Dictionary } from './dictionary.js';
import { durationPlaces, type Place, restoreDurations } from './duration.js';
import { Elements } from './elements.js';
import { Graph } from './graph.js';
import { roughBytes } from './growth.js';
import { PackedLines, type PackedLinesImage } from './packed-lines.js';
import { Page, UNIFORM_CODES } from './page.js';
import type { Json } from './properties.js';
import type { RegistryImage } from './registry.js';
import { Restrictions } from './restrictions.js';
import type { Slots } from './slots.js';

/** Raise it with any change to what an image holds or means. Snapshots of another layout are not read. */
export const GRAPH_LAYOUT = 2;

/** A page becomes text in one piece, and again when it is read, which takes several times its size. */
const MAX_PAGE_MEGABYTES = shareOfHeap(1 / 16, 256);

/** Trees of typed arrays and JSON values. Whatever they refer to stays unchanged until `release`. */
export interface Image {
  readonly sections: Iterable<object>;
  release(): void;
}

interface ElementsImage {
  /** Indexes into the pages that follow the head, which versions share. */
  readonly pages: Int32Array;
  readonly count: number;
  readonly slotCount: number;
}

interface VersionImage {
  readonly cities: ElementsImage;
  readonly roads: ElementsImage;
  /** An index into the head's, which versions share. */
  readonly restrictions: number;
  readonly credit: string | null;
  readonly nextSerial: number;
}

interface Head {
  readonly registry: RegistryImage;
  readonly adjacency: AdjacencyImage;
  readonly restrictions: readonly ElementsImage[];
  readonly versions: readonly VersionImage[];
  readonly pageCount: number;
}

type ColumnImage = { readonly name: string; readonly count: number } & (
  | { readonly kind: 'number'; readonly values: Float64Array }
  | { readonly kind: 'boolean'; readonly values: Uint8Array }
  | { readonly kind: 'text'; readonly codes: Uint16Array; readonly texts: Uint8Array; readonly length: number }
  | { readonly kind: 'mixed'; readonly json: string }
  | { readonly kind: 'shape'; readonly lines: PackedLinesImage; readonly json: string }
);

interface PageImage {
  readonly codes: Uint16Array | null;
  /** Each is its label set, and then the positions of its keys among the columns. */
  readonly shapes: readonly (readonly number[])[];
  readonly columns: readonly ColumnImage[];
  readonly count: number;
}

/** Committed versions of one graph, the first of them with its adjacency. The registry must be settled. */
export function imageOfVersions(versions: readonly Graph[]): Image {
  const pool = new Map<Page, number>();
  const indexOf = (page: Page): number => pool.get(page) ?? pool.set(page, pool.size).size - 1;
  const listed = ({ pages, count, slotCount }: Elements): ElementsImage => ({
    pages: Int32Array.from(pages, indexOf),
    count,
    slotCount,
  });
  const adjacency = adjacencyOf(versions[0]);
  const distinct = [...new Set(versions.map(({ restrictions }) => restrictions))];
  const head: Head = {
    registry: versions[0].registry.image(),
    adjacency: adjacency.image(),
    restrictions: distinct.map(({ elements }) => listed(elements)),
    versions: versions.map(({ cities, roads, restrictions, credit, nextSerial }) => ({
      cities: listed(cities),
      roads: listed(roads),
      restrictions: distinct.indexOf(restrictions),
      credit,
      nextSerial,
    })),
    pageCount: pool.size,
  };
  function* sections(): Generator<object> {
    yield head;
    for (const page of pool.keys()) yield imageOfPage(page);
  }
  adjacency.readers++;
  return { sections: sections(), release: () => adjacency.readers-- };
}

/** The versions, on the registry of `empty`. */
export async function restoreVersions(empty: Graph, nextSection: () => Promise<unknown>): Promise<Graph[]> {
  const { name, uid, type, registry } = empty;
  const head = (await nextSection()) as Head;
  registry.restore(head.registry);
  const pool: Page[] = [];
  while (pool.length < head.pageCount) pool.push(restorePage((await nextSection()) as PageImage));
  const restored = (slots: Slots, { pages, count, slotCount }: ElementsImage): Elements => {
    const list = Array.from(pages, (index) => pool[index]);
    return new Elements(slots, list, count, slotCount);
  };
  const distinct = head.restrictions.map(
    (image) => new Restrictions(restored(registry.restrictions, image), registry.roadRuns),
  );
  const versions = head.versions.map(
    ({ cities, roads, restrictions, credit, nextSerial }) =>
      new Graph(
        name,
        uid,
        type,
        registry,
        restored(registry.cities, cities),
        restored(registry.roads, roads),
        distinct[restrictions],
        credit,
        nextSerial,
      ),
  );
  restoreAdjacency(versions[0], head.adjacency);
  return versions;
}

function checkPageSize(columns: Iterable<Column>): void {
  let bytes = 0;
  for (const column of columns) {
    if (column.kind === 'text') bytes += column.dictionary.unpackedLength;
    if ('items' in column) for (const value of column.items.values()) bytes += roughBytes(value);
    if (bytes <= MAX_PAGE_MEGABYTES * 2 ** 20) continue;
    const problem = `Some cities or roads in a row hold more than ${MAX_PAGE_MEGABYTES} MB, which is too much for a snapshot`;
    throw new WaylineError('LIMIT_EXCEEDED', `${problem}. Store less in each, or ${RAISE_HEAP}.`);
  }
}

function imageOfPage({ codes, shapes, columns, count }: Page): PageImage {
  checkPageSize(columns.values());
  const positions = new Map([...columns.keys()].map((name, position) => [name, position]));
  return {
    codes: codes === UNIFORM_CODES ? null : codes,
    shapes: shapes
      .filter((shape) => shape !== undefined)
      .map(({ labelSet, keys }) => [labelSet, ...keys.map((key) => positions.get(key) as number)]),
    columns: [...columns].map(([name, column]) => imageOfColumn(name, column)),
    count,
  };
}

function restorePage({ codes, shapes, columns, count }: PageImage): Page {
  const restored = shapes.map(([labelSet, ...keys]) => ({ keys: keys.map((key) => columns[key].name), labelSet }));
  const byName = new Map(columns.map((column) => [column.name, restoreColumn(column)]));
  return new Page(0, codes ?? UNIFORM_CODES, [undefined, ...restored], byName, count);
}

function imageOfColumn(name: string, column: Column): ColumnImage {
  const { count } = column;
  switch (column.kind) {
    case 'number':
      return { name, count, kind: 'number', values: column.values };
    case 'boolean':
      return { name, count, kind: 'boolean', values: column.values };
    case 'text': {
      const { codes, dictionary } = column;
      return { name, count, kind: 'text', codes, texts: dictionary.packed(), length: dictionary.length };
    }
    case 'mixed':
      return { name, count, kind: 'mixed', json: textOfItems(column.items) };
    case 'shape':
      return { name, count, kind: 'shape', lines: column.lines.image(), json: textOfItems(column.items) };
  }
}

function restoreColumn(image: ColumnImage): Column {
  const { count } = image;
  switch (image.kind) {
    case 'number':
      return { kind: 'number', count, epoch: 0, values: image.values };
    case 'boolean':
      return { kind: 'boolean', count, epoch: 0, values: image.values };
    case 'text':
      return {
        kind: 'text',
        count,
        epoch: 0,
        codes: image.codes,
        dictionary: new Dictionary(image.texts, image.length),
      };
    case 'mixed':
      return { kind: 'mixed', count, epoch: 0, items: itemsIn(image.json) };
    case 'shape':
      return { kind: 'shape', count, epoch: 0, lines: new PackedLines(image.lines), items: itemsIn(image.json) };
  }
}

/** Each entry is an offset, its value, and the places of durations in that entry if it has any. */
function textOfItems(items: ReadonlyMap<number, Json>): string {
  return JSON.stringify(
    [...items].map((entry) => {
      const places = durationPlaces(entry);
      return places ? [...entry, places] : entry;
    }),
  );
}

function itemsIn(json: string): Map<number, Json> {
  const items = new Map<number, Json>();
  for (const entry of JSON.parse(json) as [number, Json, Place[]?][]) {
    if (!restoreDurations(entry, entry[2])) throw new Error('a duration is damaged');
    items.set(entry[0], entry[1]);
  }
  return items;
}

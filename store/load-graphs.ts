import { setImmediate as nextTurn } from 'node:timers/promises';
import { PostgresAdapter, sql as statement } from 'kysely';
import { Catalog, Graph, type GraphType, isPlainObject, NO_PROPERTIES, type Properties } from '../engine/graphs.js';
import { storedVersion } from './change-log.js';
import { applyStored, Damage, IdentityCheck } from './integrity.js';
import { type RejectedSnapshots, readSnapshot } from './read-snapshot.js';
import { fromStored } from './stored-properties.js';
import type { Sql, Tables } from './tables.js';

const PAGE_ROWS = 4000;
const MAX_JOINED_BYTES = 16_384;

/**
 * Reads every graph, except those that `known` has as they are stored: from its snapshot if that can be used, else
 * from its tables. `sql` must see one state throughout.
 */
export async function loadCatalog(sql: Sql, rejected: RejectedSnapshots, known?: Catalog): Promise<Catalog> {
  const version = await storedVersion(sql);
  const graphs = new Map<string, Graph>();
  for (const row of await sql.selectFrom('wayline_graphs').selectAll().orderBy('number').execute()) {
    // A database that is behind what we know has been restored from a backup.
    const held =
      known && row.version <= known.version && known.version <= version ? known.graphs.get(row.name) : undefined;
    const type = typeIn(row);
    const empty = (): Graph => Graph.empty(row.name, row.uid, type);
    const quick = held?.uid === row.uid ? held : await readSnapshot(sql, empty(), row, version, rejected);
    graphs.set(row.name, quick ?? (await loadGraph(sql, empty(), row)));
  }
  return new Catalog(graphs, version);
}

function typeIn({ name, type }: Tables['wayline_graphs']): GraphType | null {
  if (type === null) return null;
  const parsed = parsedOrUndefined(type);
  if (isPlainObject(parsed)) return parsed as unknown as GraphType;
  throw new Damage(name, 'its type is not a JSON object', 'correct it in wayline_graphs');
}

function parsedOrUndefined(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

async function loadGraph(sql: Sql, graph: Graph, row: Tables['wayline_graphs']): Promise<Graph> {
  graph.nextSerial = row.next_serial;
  graph.credit = row.credit;
  const [cityCheck, roadCheck, restrictionCheck] = (['cities', 'roads', 'restrictions'] as const).map(
    (table) => new IdentityCheck(graph, table),
  );
  type CityColumns = [serials: number[], ids: string[], labels: string[][], properties: Properties[]];
  for await (const page of pages<CityColumns>(sql, 'wayline_cities', row, ['id'], ['labels', 'properties'])) {
    const [serials, ids, labels, properties] = page;
    const cities = serials.map((serial, i) => ({
      serial,
      id: ids[i],
      labels: labels[i],
      properties: shared(properties[i]),
    }));
    applyStored(graph, { cities: cities.sort(bySerial) });
    cityCheck.note(ids);
  }
  type RoadColumns = [
    serials: number[],
    ids: string[],
    labels: string[],
    from: number[],
    to: number[],
    properties: Properties[],
  ];
  for await (const page of pages<RoadColumns>(
    sql,
    'wayline_roads',
    row,
    ['id', 'label', 'from_serial', 'to_serial'],
    ['properties'],
  )) {
    const [serials, ids, labels, from, to, properties] = page;
    const roads = serials.map((serial, i) => ({
      serial,
      id: ids[i],
      label: labels[i],
      from: from[i],
      to: to[i],
      properties: shared(properties[i]),
    }));
    applyStored(graph, { roads: roads.sort(bySerial) });
    roadCheck.note(ids);
  }
  type RestrictionColumns = [serials: number[], ids: string[], roads: number[][]];
  for await (const page of pages<RestrictionColumns>(sql, 'wayline_restrictions', row, ['id'], ['roads'])) {
    const [serials, ids, roads] = page;
    const restrictions = serials.map((serial, i) => ({ serial, id: ids[i], roads: roads[i] }));
    applyStored(graph, { restrictions: restrictions.sort(bySerial) });
    restrictionCheck.note(ids);
  }
  for (const check of [cityCheck, roadCheck, restrictionCheck]) await check.finish();
  return graph;
}

function textList(value: unknown): unknown {
  return Array.isArray(value) && value.every((item) => typeof item === 'string') ? value : undefined;
}

function serialList(value: unknown): unknown {
  return Array.isArray(value) && value.every(Number.isInteger) ? value : undefined;
}

/** `read` gives undefined for a damaged value. */
const JSON_COLUMNS = {
  labels: { read: textList, kind: 'list of texts' },
  properties: { read: fromStored, kind: 'object' },
  roads: { read: serialList, kind: 'list of serials' },
};

function bySerial(a: { serial: number }, b: { serial: number }): number {
  return a.serial - b.serial;
}

function shared(properties: Properties): Properties {
  for (const _ in properties) return properties;
  return NO_PROPERTIES;
}

/** JSON.parse interns short strings, which triples the time for distinct ones. Without escapes, no id holds a quote. */
function parseIds(json: string): string[] {
  if (json === '[]' || json.includes('\\')) return JSON.parse(json);
  return json.split('"').filter((_, index) => index % 2 === 1);
}

/**
 * A table in pages, each as its columns: the serials, the plain ones, then those that hold JSON. The database joins a
 * column into one JSON text, because a driver takes several times longer to hand over single values.
 */
async function* pages<Columns extends [number[], ...unknown[][]]>(
  sql: Sql,
  table: 'wayline_cities' | 'wayline_roads' | 'wayline_restrictions',
  graph: Tables['wayline_graphs'],
  plainColumns: readonly string[],
  jsonColumns: readonly (keyof typeof JSON_COLUMNS)[],
): AsyncGenerator<Columns> {
  const { ref, lit } = statement;
  const isPostgres = sql.getExecutor().adapter instanceof PostgresAdapter;
  const joined = [
    ...['serial', ...plainColumns].map((name) =>
      isPostgres ? statement`json_agg(${ref(name)})::text` : statement`json_group_array(${ref(name)})`,
    ),
    // A long value is left for a query of its own, so that no page outgrows a string.
    ...jsonColumns.map(
      (name) =>
        statement`'[' || string_agg(case when octet_length(${ref(name)}) <= ${lit(MAX_JOINED_BYTES)} then ${ref(name)} else 'null' end, ',') || ']'`,
    ),
  ];
  const rows = sql.selectFrom(table).where('graph', '=', graph.number);
  for (let after = 0; ; await nextTurn()) {
    const page = rows.selectAll().where('serial', '>', after).orderBy('serial').limit(PAGE_ROWS).as('page');
    const texts = await sql
      .selectFrom(page)
      .select(joined.map((text, index) => text.as(`column${index}`)))
      .executeTakeFirstOrThrow();
    const columns = Object.values(texts).map((text, index) =>
      (plainColumns[index - 1] === 'id' ? parseIds : parsedOrUndefined)(String(text ?? '[]')),
    ) as Columns;
    const [serials] = columns;
    for (const [index, name] of jsonColumns.entries()) {
      const position = 1 + plainColumns.length + index;
      // One bad value spoils the joined text. Read singly, it can be named.
      if (columns[position]?.length !== serials.length) columns[position] = serials.map(() => null);
      const values: unknown[] = columns[position];
      const { read, kind } = JSON_COLUMNS[name];
      for (let row = 0; row < values.length; row++) {
        values[row] = read(values[row]);
        if (values[row] !== undefined) continue;
        const { text } = await rows
          .select(ref<string>(name).as('text'))
          .where('serial', '=', serials[row])
          .executeTakeFirstOrThrow();
        values[row] = read(parsedOrUndefined(text));
        if (values[row] !== undefined) continue;
        const problem = `the ${name} of serial ${serials[row]} are not a JSON ${kind}`;
        throw new Damage(graph.name, problem, `correct them in ${table}`);
      }
    }
    yield columns;
    if (serials.length < PAGE_ROWS) return;
    after = Math.max(...serials);
  }
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import { Catalog } from '../engine/graph/catalog.js';
import { applyChanges } from '../engine/graph/changes.js';
import { Graph } from '../engine/graph/graph.js';
import type { GraphType } from '../engine/graph/graph-type.js';
import { NO_PROPERTIES, type Properties } from '../engine/graph/properties.js';
import type { Sql, Tables } from './tables.js';

const PAGE_ROWS = 4000;

export async function storedVersion(sql: Sql): Promise<number> {
  return (await sql.selectFrom('wayline_state').select('version').executeTakeFirstOrThrow()).version;
}

/** Reads every graph, except those that `known` has as they are stored. `sql` must see one state throughout. */
export async function loadCatalog(sql: Sql, known?: Catalog): Promise<Catalog> {
  const version = await storedVersion(sql);
  const graphs = new Map<string, Graph>();
  for (const row of await sql.selectFrom('wayline_graphs').selectAll().orderBy('number').execute()) {
    // A database that is behind what we know has been restored from a backup.
    const held =
      known && row.version <= known.version && known.version <= version ? known.graphs.get(row.name) : undefined;
    graphs.set(row.name, held?.uid === row.uid ? held : await loadGraph(sql, row));
  }
  return new Catalog(graphs, version);
}

async function loadGraph(sql: Sql, { number, name, uid, type, next_serial }: Tables['wayline_graphs']): Promise<Graph> {
  const graph = Graph.empty(name, uid, type === null ? null : (JSON.parse(type) as GraphType));
  graph.nextSerial = next_serial;
  const cities = sql
    .selectFrom('wayline_cities')
    .select(['serial', 'id', 'labels', 'properties'])
    .where('graph', '=', number);
  for await (const page of pages((after) =>
    cities.where('serial', '>', after).orderBy('serial').limit(PAGE_ROWS).execute(),
  )) {
    applyChanges(graph, {
      cities: page.map(({ serial, id, labels, properties }) => ({
        serial,
        id,
        labels: JSON.parse(labels) as string[],
        properties: parseProperties(properties),
      })),
    });
  }
  const roads = sql
    .selectFrom('wayline_roads')
    .select(['serial', 'id', 'label', 'from_serial', 'to_serial', 'properties'])
    .where('graph', '=', number);
  for await (const page of pages((after) =>
    roads.where('serial', '>', after).orderBy('serial').limit(PAGE_ROWS).execute(),
  )) {
    applyChanges(graph, {
      roads: page.map(({ serial, id, label, from_serial: from, to_serial: to, properties }) => ({
        serial,
        id,
        label,
        from,
        to,
        properties: parseProperties(properties),
      })),
    });
  }
  return graph;
}

function parseProperties(text: string): Properties {
  return text === '{}' ? NO_PROPERTIES : (JSON.parse(text) as Properties);
}

async function* pages<Row extends { serial: number }>(read: (after: number) => Promise<Row[]>): AsyncGenerator<Row[]> {
  for (let after = 0; ; await nextTurn()) {
    const page = await read(after);
    yield page;
    if (page.length < PAGE_ROWS) return;
    after = page[page.length - 1].serial;
  }
}

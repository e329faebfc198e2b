import { readFileSync, writeSync } from 'node:fs';
import graphology from 'graphology';
import { bidirectional, dijkstra } from 'graphology-shortest-path';
import createGraph from 'ngraph.graph';
import ngraphPath from 'ngraph.path';
import pg from 'pg';
import { timed } from '../measure.js';
import type { Job } from './run-peer.js';

/** Answers one question, and returns how to read the costs, which is not timed. */
type Peer = (asked: readonly number[]) => (() => number[]) | Promise<() => number[]>;

const [edgeFile, size, name, jobText] = process.argv.slice(2);

/** Both libraries' fastest form is a simple graph, so of parallel roads only the cheapest is kept. */
function readEdges(): Map<string, number> {
  const cheapest = new Map<string, number>();
  for (const line of readFileSync(edgeFile, 'utf8').trim().split('\n')) {
    const cut = line.lastIndexOf(' ');
    cheapest.set(line.slice(0, cut), Math.min(Number(line.slice(cut)), cheapest.get(line.slice(0, cut)) ?? Infinity));
  }
  return cheapest;
}

function costsOf(cities: readonly unknown[] | null, edges: Map<string, number>, { question }: Job): number[] {
  if (cities === null || cities.length === 0) return [];
  return [
    cities
      .slice(1)
      .reduce<number>(
        (sum, city, i) => sum + (question === 'shortest' ? 1 : (edges.get(`${cities[i]} ${city}`) as number)),
        0,
      ),
  ];
}

function ngraph(job: Job): Peer {
  const [edges, graph] = [readEdges(), createGraph<unknown, number>()];
  for (let city = 0; city < Number(size); city++) graph.addNode(city);
  for (const [ends, weight] of edges) graph.addLink(Number(ends.split(' ')[0]), Number(ends.split(' ')[1]), weight);
  const finder = ngraphPath.nba(graph, {
    oriented: true,
    distance: (_from, _to, link) => (job.question === 'shortest' ? 1 : link.data),
  });
  return ([source, target]) => {
    const nodes = finder.find(source, target);
    return () => costsOf(nodes.map(({ id }) => id).reverse(), edges, job);
  };
}

function graphologyPeer(job: Job): Peer {
  const [edges, graph] = [readEdges(), new graphology.DirectedGraph()];
  for (let city = 0; city < Number(size); city++) graph.addNode(city);
  for (const [ends, weight] of edges) graph.addEdge(ends.split(' ')[0], ends.split(' ')[1], { weight });
  return ([source, target]) => {
    const cities =
      job.question === 'shortest'
        ? bidirectional(graph, source, target)
        : dijkstra.bidirectional(graph, source, target, 'weight');
    return () => costsOf(cities, edges, job);
  };
}

async function loadPgRouting(client: pg.Client): Promise<void> {
  await client.query(
    'create extension pgrouting cascade; create table edges (id bigserial, source int, target int, cost float8)',
  );
  const rows = readFileSync(edgeFile, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
  const columns = [0, 1, 2].map((column) => rows.map((row) => row[column]));
  await client.query(
    'insert into edges (source, target, cost) select * from unnest($1::int[], $2::int[], $3::float8[])',
    columns,
  );
  await client.query('vacuum analyze edges');
}

/** Not pgr_bdDijkstra, which in version 3.4 can miss the cheapest route. */
function pgRouting(client: pg.Client, { question }: Job): Peer {
  const edges = "'select id, source, target, cost from edges'";
  return async (asked) => {
    const half = asked.length / 2;
    const [text, values] =
      question === 'matrix'
        ? [
            `select agg_cost from pgr_dijkstraCost(${edges}, $1::int[], $2::int[]) order by 1`,
            [asked.slice(0, half), asked.slice(half)],
          ]
        : question === 'kCheapest'
          ? [`select agg_cost from pgr_ksp(${edges}, $1::int, $2::int, $3::int) where edge = -1 order by 1`, asked]
          : [`select agg_cost from pgr_dijkstra(${edges}, $1::int, $2::int) where edge = -1`, asked];
    const { rows } = await client.query<{ agg_cost: number }>(text, [...values]);
    return () => rows.map((row) => row.agg_cost);
  };
}

const client = name.startsWith('postgres:') ? new pg.Client(name) : undefined;
await client?.connect();
if (client && jobText === 'load') {
  await loadPgRouting(client);
} else {
  const job = JSON.parse(jobText) as Job;
  // The server would go on with a query after its client is killed, and slow down whatever is measured next.
  await client?.query("set client_connection_check_interval = '100ms'");
  const peer = client ? pgRouting(client, job) : name === 'ngraph' ? ngraph(job) : graphologyPeer(job);
  writeSync(1, 'ready\n');
  for (const asked of job.asked) {
    const [milliseconds, costs] = await timed(() => peer(asked));
    writeSync(1, `${JSON.stringify({ milliseconds, costs: costs() })}\n`);
  }
}
await client?.end();

import { setTimeout as sleep } from 'node:timers/promises';
import { brief, median, quantile, type Report, seededRandom, timed } from './measure.js';
import { type Response, Server } from './processes.js';
import { byArguments, PREPARE, underLoad } from './service.js';

const READERS = 14;
const WRITERS = 2;
const WRITE_PAUSE_MS = 20;
/** One write in this many inserts a road, and the others change a distance. */
const WRITES_PER_INSERT = 20;

/** Reads and writes through two replicas of one PostgreSQL database. */
export async function measureReplicas(database: string, seconds: number, report: Report): Promise<void> {
  const servers = await Promise.all([Server.start(database), Server.start(database)]);
  for (const server of servers) await server.data(PREPARE);
  type Sample = { roads: { nodes: { id: string; distance: number; fromId: string; toId: string }[] } };
  const { nodes } = (await servers[0].data<Sample>('{ roads(first: 300000) { nodes { id distance fromId toId } } }'))
    .roads;
  const random = seededRandom(8);
  const anyRoad = (): (typeof nodes)[number] => nodes[random(nodes.length)];
  const route = byArguments('{ cost cityIds roadIds }');
  let errors = 0;
  const send = async (server: Server, body: object): Promise<Response<unknown>> => {
    const response = await server.send(body);
    errors += Number(response.errors !== undefined);
    return response;
  };

  const [writes, lags]: number[][] = [[], []];
  const write = async (index: number): Promise<void> => {
    const [own, other] = index % 2 === 0 ? servers : servers.toReversed();
    const position = random(nodes.length - 50);
    const [road, nearby] = [nodes[position], nodes[position + 50]];
    const body =
      index % WRITES_PER_INSERT === 0
        ? {
            query: 'mutation ($r: RoadInput!) { insertRoads(roads: [$r]) { id } }',
            variables: { r: { from: road.fromId, to: nearby.toId, distance: 5000 } },
          }
        : {
            query: 'mutation ($u: PropertyUpdate!) { updateRoads(updates: [$u]) { id } }',
            variables: { u: { id: road.id, properties: { distance: 1 + random(2 * road.distance) } } },
          };
    const [milliseconds, { extensions }] = await timed(() => send(own, body));
    writes.push(milliseconds);
    // Lag is the time until a plain request to the other replica reports this version, that request included.
    const start = performance.now();
    while ((await other.send({ query: '{ __typename }' })).extensions.version < extensions.version) await sleep(1);
    lags.push(performance.now() - start);
    await sleep(WRITE_PAUSE_MS);
  };
  const [reads] = await Promise.all([
    underLoad(READERS, 1000 * seconds, (index) => send(servers[index % 2], route(anyRoad().fromId, anyRoad().toId))),
    underLoad(WRITERS, 1000 * seconds, write),
  ]);
  const spread = (values: readonly number[]): string =>
    `median ${brief(median(values))} ms, p99 ${brief(quantile(values, 0.99))} ms`;
  report.add('Reads', reads.length, '', spread(reads));
  report.add('Writes', writes.length, '', spread(writes));
  report.add('Errors', errors, '');
  report.add('Lag of the other replica', median(lags), 'ms', `p99 ${brief(quantile(lags, 0.99))} ms`);
  for (const [index, server] of servers.entries())
    report.add(`Resident memory of replica ${index + 1}`, server.residentMegabytes, 'MB');

  for (let pair = 0; pair < 100; pair++) {
    const body = byArguments('{ cost }')(anyRoad().fromId, anyRoad().toId);
    const [first, second] = await Promise.all(
      servers.map(async (server) => JSON.stringify((await server.send(body)).data)),
    );
    if (first !== second) throw new Error(`The replicas disagree: ${first} and ${second}`);
  }
  await Promise.all(servers.map((server) => server.stop()));
}

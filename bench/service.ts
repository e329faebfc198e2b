import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Elements } from '../engine/graphs.js';
import type { Pair } from './baseline.js';
import { brief, median, quantile, type Report, timed } from './measure.js';
import { Server } from './processes.js';
import { measureRestart } from './restart.js';
import { COST, type Course, ROUTE_TEXTS } from './road-queries.js';
import { randomPairs } from './subject.js';

type Form = (from: string, to: string) => object;

const IDS = '{ cost cityIds roadIds }';
const CONNECTIONS = 32;
const LOAD_MS = 5000;
const WARM_UP_ROUNDS = 1500;
/** The default limits of a query are meant for smaller graphs. */
const CONTINENT_CITIES = 5_000_000;
const CONTINENT_FLAGS = ['--max-search-megabytes', '4096', '--max-total-search-megabytes', '4096'];

export const byArguments =
  (selection: string): Form =>
  (from, to) => ({
    query: `query ($from: [ID!], $to: [ID!]) { paths(from: $from, to: $to, cost: "${COST}") ${selection} }`,
    variables: { from, to },
  });

const byText = (query: string, parameters?: object): object => ({
  query: `query ($query: String, $parameters: JSONObject) { paths(query: $query, parameters: $parameters) ${IDS} }`,
  variables: { query, parameters },
});

const FORMS: readonly (readonly [string, Form])[] = [
  ['{ __typename }', () => ({ query: '{ __typename }' })],
  ['A route with cost, cityIds and roadIds, by arguments', byArguments(IDS)],
  ...Object.entries(ROUTE_TEXTS).map(([dialect, text]): [string, Form] => [
    `The same in ${dialect}`,
    (from, to) => byText(text, { from, to }),
  ]),
  [
    'The same in GQL, with new text each time',
    (from, to) => byText(ROUTE_TEXTS.GQL.replace('$from', `'${from}'`).replace('$to', `'${to}'`)),
  ],
  ['A route with cities { id name latitude longitude }', byArguments('{ cost cities { id name latitude longitude } }')],
];

export const PREPARE = `mutation { prepare(cost: "${COST}") { name } }`;

/** Sends requests on all connections until the time is up. Returns each one's latency. */
export async function underLoad(
  connections: number,
  milliseconds: number,
  send: (index: number) => Promise<unknown>,
): Promise<number[]> {
  const latencies: number[] = [];
  const end = performance.now() + milliseconds;
  let sent = 0;
  const loop = async (): Promise<void> => {
    while (performance.now() < end) latencies.push((await timed(() => send(sent++)))[0]);
  };
  await Promise.all(Array.from({ length: connections }, loop));
  return latencies;
}

/** The database has not been prepared yet. */
export async function measureService(
  database: string,
  cities: Elements,
  { pairs, best, d }: Course,
  isBrief: boolean,
  report: Report,
): Promise<void> {
  const ask = (form: Form, [source, target]: Pair): object => form(cities.id(source), cities.id(target));
  const flags = cities.slotCount > CONTINENT_CITIES ? CONTINENT_FLAGS : [];
  if (flags.length > 0) console.log(`  Served with ${flags.join(' ')}`);
  let [startTime, server] = await timed(() => Server.start(database, ...flags));
  report.add('Start, until it listens', startTime / 1000, 's');
  report.add('First prepare', (await timed(() => server.data(PREPARE)))[0] / 1000, 's');

  const others = randomPairs(cities.slotCount, 20_000, 4);
  for (const pair of others.slice(0, WARM_UP_ROUNDS)) for (const [, form] of FORMS) await server.post(ask(form, pair));
  const times = FORMS.map((): number[] => []);
  for (const [index, [, form]] of FORMS.entries()) {
    for (const pair of pairs) {
      // The empty request is timed beside every other, so that a slow moment hits both.
      times[0].push((await timed(() => server.post(ask(FORMS[0][1], pair))))[0]);
      if (index === 0) continue;
      const [milliseconds, body] = await timed(() => server.post(ask(form, pair)));
      times[index].push(milliseconds);
      assert.equal(JSON.parse(String(body)).data.paths[0]?.cost ?? Infinity, best.get(pair)?.cost);
    }
  }
  for (const [index, [name]] of FORMS.entries()) {
    const milliseconds = median(times[index]);
    report.add(
      `HTTP: ${name}`,
      milliseconds,
      'ms',
      index === 0 ? '' : `${(milliseconds / median(times[0])).toFixed(2)} x the empty request`,
    );
  }

  const load = async (name: string, form: Form): Promise<void> => {
    const send = async (index: number): Promise<void> =>
      assert.equal((await server.post(ask(form, others[index % others.length]))).toString('utf8', 0, 7), '{"data"');
    await underLoad(CONNECTIONS, LOAD_MS / 2, send);
    const latencies = await underLoad(CONNECTIONS, LOAD_MS, send);
    report.add(
      `${CONNECTIONS} connections: ${name}`,
      (1000 * latencies.length) / LOAD_MS,
      'req/s',
      `p99 ${brief(quantile(latencies, 0.99))} ms`,
    );
  };
  await load('routes with ids', FORMS[1][1]);
  await load('routes with cities', FORMS[FORMS.length - 1][1]);
  report.add('Resident memory, after that load', server.residentMegabytes, 'MB');
  if (!isBrief)
    await measureBesideExplosions(server, (index) => ask(FORMS[1][1], others[index % others.length]), cities, report);
  await server.stop();

  await measureRestart(database, flags, { from: cities.id(pairs[0][0]), to: cities.id(pairs[0][1]) }, d, report);
  if (isBrief) return;

  server = await Server.start(database, '--workers', '2');
  await underLoad(CONNECTIONS, 1000, () => server.data(PREPARE));
  await load('routes with ids, 2 workers', FORMS[1][1]);
  await load('routes with cities, 2 workers', FORMS[FORMS.length - 1][1]);
  await server.stop();
}

async function measureBesideExplosions(
  server: Server,
  easy: (index: number) => object,
  cities: Elements,
  report: Report,
): Promise<void> {
  const explosive = {
    query: 'query ($q: String!) { table(query: $q) { rows } }',
    variables: { q: `MATCH p = ({_id: '${cities.id(0)}'})-+() RETURN count(p)` },
  };
  const running = Array.from({ length: 16 }, () => server.send(explosive));
  await sleep(200);
  const latencies = await underLoad(1, LOAD_MS, (index) => server.post(easy(index)));
  for (const { errors } of await Promise.all(running))
    assert.ok(['TIMEOUT', 'LIMIT_EXCEEDED'].includes(errors?.[0].extensions.code ?? ''));
  report.add(
    'HTTP: a route, beside 16 explosive queries',
    median(latencies),
    'ms',
    `p99 ${brief(quantile(latencies, 0.99))} ms`,
  );
}

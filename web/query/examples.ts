import type { Api } from '../api.js';
import type { SavedQuery } from './history.js';
import type { Summary } from './summary.js';
import { asName } from './tokens.js';

export type Example = SavedQuery & { readonly title: string };

/** The examples' routes end at the city that is this far down the list of the nearest. */
const NEAREST = 25;

/** Queries with the graph's own cities and properties. */
export async function examplesFor(api: Api, graph: string, summary: Summary, signal: AbortSignal): Promise<Example[]> {
  const example = (title: string, text: string, parameters = ''): Example => ({ title, text, parameters });
  if (summary.citySummary.labels.length + summary.roadSummary.labels.length === 0)
    return [
      example(
        'Add two cities and a road',
        `INSERT (:City {name: 'Oslo', latitude: 59.91, longitude: 10.75})\n  -[:Road {distance: 463}]->\n  (:City {name: 'Bergen', latitude: 60.39, longitude: 5.32})`,
      ),
    ];
  const listings = [
    example('The cities with the most roads', 'MATCH (c)\nRETURN c, degree(c) AS roads\nORDER BY roads DESC LIMIT 10'),
  ];
  const ends = await connectedCities(api, graph, signal);
  if (ends === undefined) return listings;
  const [from, to] = ends.map((id) => JSON.stringify(id));
  const numbers = summary.roadSummary.properties
    .filter(({ types }) => String(types) === 'NUMBER')
    .map(({ name }) => name);
  const cost = numbers.find((name) => /^(?:distance|dist|length|cost|weight)$/.test(name)) ?? numbers.at(0);
  const onRoad = cost === undefined ? undefined : `e.${asName(cost)}`;
  const options = cost === undefined ? '' : `\n  OPTIONS {weightAttribute: ${JSON.stringify(cost)}}`;
  const [selector, edge] = onRoad ? ['CHEAPEST', `-[e COST ${onRoad}]->+`] : ['SHORTEST', '->+'];
  return [
    example(
      'The three best routes, in GQL',
      `MATCH p = ${selector} 3 ACYCLIC\n  (a {_id: ${from}})\n  ${edge}\n  (b {_id: ${to}})\nRETURN p`,
    ),
    example(
      'A route with parameters, in Cypher',
      `MATCH p = (a {_id: $from})\n  -[*${onRoad ? `wShortest (e, n | ${onRoad})` : 'BFS'}]->\n  (b {_id: $to})\nRETURN p`,
      `{"from": ${from}, "to": ${to}}`,
    ),
    example(
      'The cities along a route, in AQL',
      `FOR city IN OUTBOUND SHORTEST_PATH\n  ${from} TO ${to}\n  GRAPH ${JSON.stringify(graph)}${options}\n  RETURN city`,
    ),
    example(
      'The roads that leave a city',
      `MATCH (a {_id: ${from}})-[e]->(b)\nRETURN e, b${onRoad ? `, ${onRoad}` : ''}`,
    ),
    ...listings,
  ];
}

async function connectedCities(api: Api, graph: string, signal: AbortSignal): Promise<[string, string] | undefined> {
  const firstRoad = 'query ($graph: String!) { roads(graph: $graph, first: 1) { nodes { fromId } } }';
  const { roads } = (await api.ask<{ roads: { nodes: { fromId: string }[] } }>(firstRoad, { graph }, signal)).data;
  const from = roads.nodes.at(0)?.fromId;
  if (from === undefined) return undefined;
  const nearest = `query ($graph: String!, $from: ID!) { paths(graph: $graph, from: [$from], limit: ${NEAREST}) { target { id } } }`;
  const { paths } = (await api.ask<{ paths: { target: { id: string } }[] }>(nearest, { graph, from }, signal)).data;
  const to = paths.at(-1)?.target.id ?? from;
  return to === from ? undefined : [from, to];
}

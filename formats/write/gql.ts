import {
  Duration,
  type Elements,
  type ElementType,
  type Graph,
  type GraphType,
  type Json,
} from '../../engine/graphs.js';
import { ANNOTATION_COMMENT } from '../annotations.js';
import { annotationsOf } from './annotations.js';
import { slotsOf } from './elements.js';

const PER_STATEMENT = 20;

/** JSON's escapes are GQL's too. */
const name = (text: string): string =>
  /^[A-Za-z_]\w*$/.test(text) ? text : /^[ -_a-~]+$/.test(text) ? `\`${text}\`` : JSON.stringify(text);
const labels = (names: readonly string[]): string => (names.length === 0 ? '' : `:${names.map(name).join('&')}`);

function literal(value: Json): string {
  // Written out in full, a large float would look like an integer that has lost digits.
  if (typeof value === 'number')
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (value instanceof Duration) return `DURATION "${value}"`;
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  return `{${Object.entries(value)
    .map(([key, item]) => `${name(key)}: ${literal(item)}`)
    .join(', ')}}`;
}

const contents = (elements: Elements, slot: number): string =>
  literal({ _id: elements.id(slot), ...elements.properties(slot) });

function graphType({ cities, roads }: GraphType): string {
  const filler = (type: ElementType): string => {
    const properties = type.properties.map(
      (each) =>
        `${name(each.name)} ${'LIST<'.repeat(each.listDepth)}${each.type}${'>'.repeat(each.listDepth)}${each.isRequired ? ' NOT NULL' : ''}`,
    );
    return `${labels(type.labels)} {${properties.join(', ')}}`;
  };
  const types = [
    ...cities.map((city) => `(${filler(city)})`),
    ...roads.map((road) => `(${labels(road.from)})-[${filler(road)}]->(${labels(road.to)})`),
  ];
  return `{\n  ${types.join(',\n  ')}\n}`;
}

function* batchesOf(elements: Elements): Generator<number[]> {
  let batch: number[] = [];
  for (const slot of slotsOf(elements)) {
    if (batch.push(slot) < PER_STATEMENT) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

/** A script that also runs as it is through `execute`. Only a closed graph names itself, since it needs CREATE GRAPH. */
export function* gql(graph: Graph): Generator<string> {
  const { cities, roads } = graph;
  if (graph.type !== null)
    yield `CREATE GRAPH ${JSON.stringify(graph.name)} ${graphType(graph.type)};\nUSE ${JSON.stringify(graph.name)};\n`;
  else if (cities.count === 0) yield 'MATCH (none) RETURN count(none);\n';
  for (const batch of batchesOf(cities)) {
    yield `INSERT\n  ${batch.map((city) => `(${labels(graph.cityLabels(city))} ${contents(cities, city)})`).join(',\n  ')};\n`;
  }
  for (const batch of batchesOf(roads)) {
    const ends = [...new Set(batch.flatMap((road) => [graph.roadFrom(road), graph.roadTo(road)]))];
    const end = (city: number): string => `(c${ends.indexOf(city)})`;
    const inserted = batch.map(
      (road) =>
        `${end(graph.roadFrom(road))}-[:${name(graph.roadLabel(road))} ${contents(roads, road)}]->${end(graph.roadTo(road))}`,
    );
    const matched = ends.map((city, index) => `(c${index} {_id: ${literal(cities.id(city))}})`);
    yield `MATCH ${matched.join(', ')}\nINSERT\n  ${inserted.join(',\n  ')};\n`;
  }
  for (const annotation of annotationsOf(graph)) yield `${ANNOTATION_COMMENT}${JSON.stringify(annotation)}\n`;
}

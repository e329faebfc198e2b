import type { Elements, Graph } from '../../engine/graphs.js';
import { quote, WaylineError } from '../../engine/model.js';
import { ANNOTATION_KEY, type Annotation, DURATION_TYPE, JSON_TYPE } from '../annotations.js';
import { labelsAsText } from '../label-text.js';
import { creditAnnotations, restrictionAnnotation } from './annotations.js';
import { asText, kindOf, propertyKinds, slotsOf, type ValueKind } from './elements.js';

const XML_TYPES: Partial<Record<ValueKind, string>> = { number: 'double', boolean: 'boolean' };
const ID_ENDINGS: Partial<Record<ValueKind, string>> = { duration: `.${DURATION_TYPE}`, object: `.${JSON_TYPE}` };

function escaped(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that XML forbids
  if (/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/.test(text) || !text.isWellFormed()) {
    throw new WaylineError(
      'UNSUPPORTED',
      `XML cannot hold the control characters in ${quote(text)}. Export JSON Lines instead.`,
    );
  }
  return text.replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The key declarations of cities or roads, and a writer of their data. */
function keysFor(
  elements: Elements,
  domain: string,
  labelName: string,
): [string, (slot: number, label: string) => string] {
  // A property of mixed types has a key for each.
  const keys = [...propertyKinds(elements)].flatMap(([name, kinds]) => [...kinds].map((kind) => ({ name, kind })));
  const ids = new Map(
    keys.map(({ name, kind }, index) => [`${kind} ${name}`, `${domain}${index + 1}${ID_ENDINGS[kind] ?? ''}`]),
  );
  const declaration = (id: string | undefined, name: string, kind: ValueKind): string =>
    `  <key id="${id}" for="${domain}" attr.name="${escaped(name)}" attr.type="${XML_TYPES[kind] ?? 'string'}"/>\n`;
  const declarations = keys.map(({ name, kind }) => declaration(ids.get(`${kind} ${name}`), name, kind));
  const data = (key: string | undefined, text: string): string => `<data key="${key}">${escaped(text)}</data>`;
  const write = (slot: number, label: string): string =>
    data(`${domain}0`, label) +
    Object.entries(elements.properties(slot))
      .map(([name, value]) => data(ids.get(`${kindOf(value)} ${name}`), asText(value)))
      .join('');
  return [declaration(`${domain}0`, labelName, 'string') + declarations.join(''), write];
}

function annotationData(annotations: readonly Annotation[]): string {
  return annotations.length === 0 ? '' : `<data key="${ANNOTATION_KEY}">${escaped(JSON.stringify(annotations))}</data>`;
}

/** GraphML has no element for a restriction, and one text of them all could be too long to read back. */
function restrictionsFrom(graph: Graph, road: number): Annotation[] {
  const { restrictions } = graph;
  return [...new Set(restrictions.naming(road))]
    .filter((restriction) => restrictions.roadsOf(restriction)[0] === road)
    .sort((a, b) => a - b)
    .map((restriction) => restrictionAnnotation(graph, restriction));
}

export function* graphml(graph: Graph): Generator<string> {
  const { cities, roads } = graph;
  const [cityKeys, cityData] = keysFor(cities, 'node', '_labels');
  const [roadKeys, roadData] = keysFor(roads, 'edge', '_label');
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n${cityKeys}${roadKeys}`;
  if (graph.credit !== null || graph.restrictions.count > 0)
    yield `  <key id="${ANNOTATION_KEY}" for="all" attr.name="_wayline" attr.type="string"/>\n`;
  yield `  <graph id="${escaped(graph.name)}" edgedefault="directed">${annotationData(creditAnnotations(graph))}\n`;
  for (const city of slotsOf(cities))
    yield `    <node id="${escaped(cities.id(city))}">${cityData(city, labelsAsText(graph.cityLabels(city)))}</node>\n`;
  for (const road of slotsOf(roads)) {
    const [source, target] = [graph.roadFrom(road), graph.roadTo(road)].map((city) => escaped(cities.id(city)));
    const data = roadData(road, graph.roadLabel(road)) + annotationData(restrictionsFrom(graph, road));
    yield `    <edge id="${escaped(roads.id(road))}" source="${source}" target="${target}">${data}</edge>\n`;
  }
  yield '  </graph>\n</graphml>\n';
}

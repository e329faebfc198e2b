import { Duration, writeKey } from '../../engine/graphs.js';
import { ownCopy } from '../../engine/model.js';
import { DURATION_TYPE, JSON_TYPE } from '../annotations.js';
import type { Setting } from '../columns/layout.js';
import { type ReadyRow, type Row, rowOrFault } from '../columns/rows.js';
import { rowsPart } from '../columns/rows-part.js';
import type { TextFile } from '../input/text-file.js';
import { PendingAnnotations } from '../json/annotations.js';
import { checkLine, parseLine } from '../json/text.js';
import { labelsFromText } from '../label-text.js';
import { addNote, BadRow, type Part, type Sink } from '../records.js';
import { Attributed, attributeValue, required } from './attributed.js';
import { type Element, GraphmlElements, type Key } from './graphml-elements.js';
import { restoreShape } from './shape-text.js';
import { readWktLine } from './wkt.js';

const CITY_LABELS = ['_labels', 'labelV', 'labels'];
const ROAD_LABELS = ['_label', 'labelE', 'label'];

export async function graphmlPart(file: TextFile, setting: Setting): Promise<Part> {
  const summary = file.summary('GraphML');
  const { budget } = file;
  const annotations = new PendingAnnotations(budget, summary);
  const elements = new GraphmlElements(file, summary, annotations);
  const attributed = new Attributed(summary, budget);

  const readValue = ({ name, type }: Key, text: string, line: number): unknown => {
    if (type === JSON_TYPE) {
      checkLine(text, line, budget);
      return parseLine(text);
    }
    if (type !== DURATION_TYPE) return attributeValue(name, type, text, summary);
    const duration = Duration.parse(text.trim());
    if (duration === null) throw new BadRow('is not a duration', name, text);
    return duration;
  };

  const rowOf = (element: Element): Row | ReadyRow => {
    const { tag, line, attributes, data } = element;
    if (tag === 'hyperedge') throw new BadRow('a hyperedge is no road');
    const keys = [...data.keys()];
    const [labelKey] = (tag === 'node' ? CITY_LABELS : ROAD_LABELS).flatMap((name) =>
      keys.filter((key) => key.name === name),
    );
    const label = data.get(labelKey) ?? (tag === 'node' ? attributes.labels : undefined);
    const properties: Record<string, unknown> = {};
    for (const [key, text] of data) if (key !== labelKey) writeKey(properties, key.name, readValue(key, text, line));
    const isOwn = labelKey?.name.startsWith('_') === true;
    const typing = elements.isUntyped ? 'untyped' : 'typed';
    if (tag === 'node') {
      const id = required(attributes, 'id');
      if (isOwn)
        return {
          line,
          contents: 'cities',
          add: (sink) => sink.addCity({ id, labels: labelsFromText(label ?? ''), properties }),
        };
      // In Gephi and yEd, a node's label is its caption.
      const { label: caption, ...others } = properties;
      const isCaption = label === undefined && properties.name === undefined && caption !== undefined;
      const named = isCaption ? { ...others, name: caption } : properties;
      if (named.name === undefined && element.caption) named.name = element.caption;
      return attributed.city(line, named, { id, labels: label?.split(/[:;]/).filter(Boolean) }, typing);
    }
    const [from, to] = ['source', 'target'].map((column) => ({ id: required(attributes, column), column }));
    const isTwoWay =
      attributes.directed === undefined ? element.isUndirected : /^(?:false|0)$/.test(attributes.directed);
    const id = attributes.id === undefined ? undefined : ownCopy(attributes.id);
    if (isOwn) {
      restoreShape(properties);
      const add = (sink: Sink): void => sink.addRoad({ id, label, from, to, properties, isTwoWay });
      return { line, contents: 'roads', add };
    }
    if (element.caption && properties.caption === undefined) properties.caption = element.caption;
    if (attributes.sourceport ?? attributes.targetport)
      addNote(summary, 'Ports were left out: a road ends at its node.');
    return attributed.road(
      line,
      properties,
      { id, labels: label === undefined ? undefined : [label], from, to, isTwoWay },
      typing,
    );
  };

  async function* rows(): AsyncGenerator<(Row | ReadyRow)[]> {
    for await (const batch of elements.read())
      yield batch.map((element) => rowOrFault(element.line, () => rowOf(element)));
    attributed.endLook();
  }
  const source = {
    summary,
    budget,
    rows,
    get isGeographic(): boolean | undefined {
      return elements.isGeographic;
    },
  };
  const part = { ...(await rowsPart(source, setting)), readRestrictions: (sink: Sink) => annotations.addTo(sink) };
  // OSMnx writes shapes as well-known text. In Wayline's own export, such a text is the user's.
  const keepsText = elements.isOwn || setting.options.columnType?.some((text) => /^geometry=string$/i.test(text));
  return keepsText ? part : { ...part, lineOf: ({ properties }) => readWktLine(properties.geometry, budget) };
}

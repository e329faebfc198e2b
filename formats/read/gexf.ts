import { writeKey } from '../../engine/graphs.js';
import { ownCopy } from '../../engine/model.js';
import { type ReadyRow, type Row, type RowSource, rowOrFault } from '../columns/rows.js';
import type { TextFile } from '../input/text-file.js';
import { type XmlEvent, xmlEvents } from '../input/xml.js';
import { addNote } from '../records.js';
import { Attributed, attributeValue, required } from './attributed.js';

type Attributes = Readonly<Record<string, string | undefined>>;

interface Declared {
  readonly name: string;
  readonly type: string;
  fallback?: string;
}

interface Element {
  readonly tag: 'node' | 'edge';
  readonly line: number;
  readonly attributes: Attributes;
  readonly values: Map<Declared, string>;
}

const [X, Y] = ['x', 'y'].map((name) => ({ name, type: 'double' }));

/** Gephi's format. Its edges are undirected and weigh 1 unless it says otherwise. */
export function gexfSource(file: TextFile): RowSource {
  const { budget } = file;
  const summary = file.summary('GEXF');
  const attributed = new Attributed(summary, budget);

  function rowOf({ tag, line, attributes, values }: Element, edgeType: string): Row {
    const properties: Record<string, unknown> = {};
    for (const [{ name, type }, text] of values) writeKey(properties, name, attributeValue(name, type, text, summary));
    const { label, weight, kind, pid } = attributes;
    if (tag === 'node') {
      if (label) properties[properties.name === undefined ? 'name' : 'label'] = label;
      if (pid) properties.pid = pid;
      return attributed.city(line, properties, { id: required(attributes, 'id') });
    }
    if (label) properties.label = label;
    if (weight !== undefined) properties.weight = attributeValue('weight', 'double', weight, summary);
    else if (properties.weight === undefined) {
      addNote(summary, 'An edge without a weight has the weight 1, as GEXF says.');
      properties.weight = 1;
    }
    const [from, to] = ['source', 'target'].map((column) => ({ id: required(attributes, column), column }));
    const isTwoWay = (attributes.type ?? edgeType) !== 'directed';
    const id = attributes.id ? ownCopy(attributes.id) : undefined;
    return attributed.road(line, properties, { id, labels: kind ? [kind] : undefined, from, to, isTwoWay });
  }

  async function* rows(): AsyncGenerator<(Row | ReadyRow)[]> {
    const declared = { node: new Map<string, Declared>(), edge: new Map<string, Declared>() };
    const open: Element[] = [];
    let [edgeType, declaring] = ['undirected', declared.node];
    let last: Declared | undefined;
    const onOpen = ({ tag, line, attributes }: XmlEvent & { kind: 'open' }): void => {
      const { id, title, type, value, start, end, timestamp } = attributes as Attributes;
      const element = open.at(-1);
      if (tag === 'graph') edgeType = attributes.defaultedgetype ?? edgeType;
      else if (tag === 'attributes') declaring = attributes.class === 'edge' ? declared.edge : declared.node;
      else if (tag === 'attribute') {
        last = { name: title ?? id ?? '', type: type ?? 'string' };
        budget.checkColumns(declaring.set(id ?? '', last).size, 'the file', line);
      } else if (tag === 'node' || tag === 'edge') open.push({ tag, line, attributes, values: new Map() });
      else if (tag === 'attvalue' && element) {
        const name = attributes.for ?? id ?? '';
        element.values.set(declared[element.tag].get(name) ?? { name, type: 'string' }, value ?? '');
        budget.checkColumns(element.values.size, 'an element', line);
      } else if (tag === 'position' && element) element.values.set(X, attributes.x ?? '').set(Y, attributes.y ?? '');
      else if (/^(?:color|size|shape|thickness|parent)$/.test(tag))
        addNote(summary, 'Colours, sizes, shapes and lists of parents were left out.');
      if (start ?? end ?? timestamp)
        addNote(summary, 'Its times were left out: every element is there, with the last of its values.');
    };
    for await (const events of xmlEvents(file.chunks(), file.name, budget)) {
      for (const event of events) {
        if (event.kind === 'open') onOpen(event);
        else if (event.tag === 'default' && last) last.fallback = event.text;
        else if (event.tag === 'node' || event.tag === 'edge') {
          const element = open.pop() as Element;
          for (const each of declared[element.tag].values())
            if (each.fallback !== undefined && !element.values.has(each)) element.values.set(each, each.fallback);
          yield [rowOrFault(element.line, () => rowOf(element, edgeType))];
        }
      }
    }
    attributed.endLook();
  }
  return { summary, budget, rows };
}

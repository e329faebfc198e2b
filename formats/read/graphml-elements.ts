import { quote } from '../../engine/model.js';
import { ANNOTATION_KEY, DURATION_TYPE, JSON_TYPE } from '../annotations.js';
import type { TextFile } from '../input/text-file.js';
import { type XmlEvent, xmlEvents } from '../input/xml.js';
import type { PendingAnnotations } from '../json/annotations.js';
import { addNote, type FileSummary } from '../records.js';

export interface Key {
  readonly name: string;
  readonly type: string;
  readonly domain: string;
  /** yEd's styles, with the caption among them. */
  readonly isDrawing?: boolean;
  fallback?: string;
}

export interface Element {
  readonly tag: string;
  readonly line: number;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly data: Map<Key, string>;
  readonly isUndirected: boolean;
  caption?: string;
  characters: number;
}

const ELEMENTS = ['node', 'edge', 'hyperedge'];

/** The nodes and edges of a GraphML file, and what it says of them all. */
export class GraphmlElements {
  /** Known for certain after the first reading, since a graph's own data may come last. */
  isGeographic: boolean | undefined;
  isOwn = false;
  /** OSMnx declares every attribute a string. */
  isUntyped = false;
  private isFirstReading = true;

  constructor(
    private readonly file: TextFile,
    private readonly summary: FileSummary,
    private readonly annotations: PendingAnnotations,
  ) {}

  async *read(): AsyncGenerator<Element[]> {
    const { file, summary } = this;
    const { budget } = file;
    const keys = new Map<string | undefined, Key>();
    const [open, closed]: Element[][] = [[], []];
    const undirected: boolean[] = [];
    let [text, caption, graphCount] = ['', '', 0];
    let current: Key | undefined;
    let defaults: Key[] = [];
    const onOpen = ({ name, tag, line, attributes }: XmlEvent & { kind: 'open' }): void => {
      if (tag === 'key') {
        const own = [DURATION_TYPE, JSON_TYPE].find((type) => attributes.id?.endsWith(`.${type}`));
        const isDrawing = attributes['attr.name'] === undefined && attributes['yfiles.type'] !== undefined;
        const [type, domain] = [own ?? attributes['attr.type'] ?? 'string', attributes.for ?? 'all'];
        current = { name: attributes['attr.name'] ?? attributes.id ?? '', type, domain, isDrawing };
        budget.checkColumns(keys.set(attributes.id, current).size, 'the file', line);
      } else if (tag === 'data') {
        current = keys.get(attributes.key) ?? { name: attributes.key ?? '', type: 'string', domain: 'all' };
      } else if (tag === 'graph') {
        if (graphCount++ === 0) defaults = this.declared([...keys.values()]);
        else addNote(summary, 'It has several graphs, or nested ones. They were joined into one.');
        undirected.push(attributes.edgedefault === 'undirected');
      } else if (ELEMENTS.includes(name)) {
        const own = defaults.filter(({ domain }) => domain === tag || domain === 'all');
        const data = new Map(own.map((key) => [key, key.fallback as string]));
        const characters = own.reduce((sum, key) => sum + (key.fallback as string).length, 0);
        budget.heap.take(64 * data.size);
        open.push({ tag, line, attributes, data, isUndirected: undirected.at(-1) === true, characters });
      }
      if (tag === 'data' || tag === 'default' || /^(?:(?:Node|Edge)Label|Label\.Text)$/.test(tag)) text = '';
    };
    const onData = (key: Key, element: Element | undefined, line: number): void => {
      if (key === keys.get(ANNOTATION_KEY)) {
        if (this.isFirstReading) this.annotations.keep(text, line);
      } else if (key.isDrawing || caption !== '') {
        addNote(
          summary,
          "Drawing styles were left out. A node's caption is its name, and an edge's the property `caption`.",
        );
        if (element && caption !== '') element.caption ??= caption;
        caption = '';
      } else if (element !== undefined) {
        budget.checkColumns(element.data.set(key, text).size, 'an element', line);
        element.characters += text.length;
        budget.check('characters', element.characters, 'an element', line);
      } else if (key.name === 'crs') this.isGeographic = /4326|longlat/.test(text);
      else if (text.trim() !== '') addNote(summary, `The graph's own ${quote(key.name)} was left out.`);
    };
    const onClose = ({ name, tag, line }: XmlEvent): void => {
      if (tag === 'default' && current && !current.isDrawing) current.fallback = text;
      if (/^(?:(?:Node|Edge)Label|Label\.Text)$/.test(tag) && current) caption ||= text.trim();
      if (tag === 'data' && current) onData(current, open.at(-1), line);
      if (tag === 'data' || tag === 'key') current = undefined;
      if (tag === 'graph') undirected.pop();
      if (ELEMENTS.includes(name)) closed.push(open.pop() as Element);
    };
    for await (const events of xmlEvents(file.chunks(), file.name, budget)) {
      for (const event of events) {
        if (current !== undefined) text += event.text;
        budget.check('characters', text.length, 'a text', event.line);
        if (event.kind === 'open') onOpen(event);
        else onClose(event);
        // Defaults can make a short element large.
        if (closed.length > 0 && defaults.length > 0) yield closed.splice(0);
      }
      yield closed.splice(0);
    }
    this.isFirstReading = false;
  }

  /** Returns the keys that have a default. */
  private declared(keys: readonly Key[]): Key[] {
    this.isOwn = keys.some(({ name }) => name === '_labels');
    this.isUntyped =
      keys.every(({ type }) => type === 'string') && keys.some(({ name }) => name === 'crs' || name === 'osmid');
    return keys.filter(({ fallback }) => fallback !== undefined);
  }
}

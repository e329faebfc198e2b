import { quote, type WaylineError } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import type { InputFile } from '../input/input-file.js';
import { eachPaced } from '../input/pace.js';
import type { TextFile } from '../input/text-file.js';
import { type XmlEvent, xmlEvents } from '../input/xml.js';
import { HISTORY_PROBLEM, isOnGlobe, type MapFile, type Member, UNITS_PER_DEGREE, type Visitor } from './elements.js';

type Opening = XmlEvent & { kind: 'open' };

interface Element {
  readonly opening: Opening;
  readonly id: number;
  readonly tags: Map<string, string>;
  readonly nodes: number[];
  readonly members: Member[];
  characters: number;
}

export function looksLikeOsmXml(file: TextFile): boolean {
  return /<(?:\w+:)?osm(?:Change)?[\s>/]/.test(file.head);
}

export function xmlFile(input: InputFile, file: TextFile): MapFile {
  const read = async (visitor: Visitor): Promise<void> => {
    const reader = new XmlReader(file, visitor);
    for await (const events of xmlEvents(file.chunks(), file.name, file.budget))
      await eachPaced(events, (event) => (event.kind === 'open' ? reader.open(event) : reader.close(event)));
  };
  return { input, summary: file.summary('OpenStreetMap XML'), read };
}

class XmlReader {
  private depth = 0;
  private element: Element | undefined;
  private previous: Opening | undefined;

  constructor(
    private readonly file: TextFile,
    private readonly visitor: Visitor,
  ) {}

  open(opening: Opening): void {
    const { tag, attributes } = opening;
    if (++this.depth === 1) this.checkRoot(opening);
    else if (this.depth === 3 && this.element) this.addChild(this.element, opening);
    else if (this.depth === 2 && (tag === 'node' || tag === 'way' || tag === 'relation')) {
      this.checkVersion(opening);
      // Editors keep what was deleted until it is uploaded.
      if (attributes.action === 'delete' || attributes.visible === 'false') return;
      this.element = { opening, id: this.idIn(opening, 'id'), tags: new Map(), nodes: [], members: [], characters: 0 };
    }
  }

  close(closing: XmlEvent): void {
    if (--this.depth !== 1) return;
    // Overpass ends a failed answer in good order, and tells only here.
    if (closing.tag === 'error' || (closing.tag === 'remark' && /\berror\b/.test(closing.text)))
      throw this.fault(closing, `the server that wrote it gave up (${quote(closing.text.trim())}). Ask it for less.`);
    if (this.element === undefined) return;
    const { opening, id, tags, nodes, members } = this.element;
    this.element = undefined;
    if (opening.tag === 'node') this.visitor.node?.(id, ...this.positionIn(opening), tags);
    else if (opening.tag === 'way') this.visitor.way?.(id, nodes, tags);
    else this.visitor.relation?.(id, members, tags);
  }

  private checkRoot(root: Opening): void {
    if (root.tag === 'osmChange')
      throw this.fault(root, 'it holds changes to a map, not a map. Apply them with "osmium apply-changes".');
    if (root.tag !== 'osm') throw this.fault(root, `it starts with the tag ${quote(root.tag)}, not with "osm".`);
  }

  private checkVersion(opening: Opening): void {
    const { id, version } = opening.attributes;
    const earlier = this.previous?.tag === opening.tag ? this.previous.attributes : undefined;
    if (earlier?.id === id && earlier?.version && version && earlier.version !== version)
      throw this.fault(opening, HISTORY_PROBLEM);
    this.previous = opening;
  }

  private addChild(element: Element, child: Opening): void {
    const { budget } = this.file;
    const { k: key = '', v: value = '', type = '', role = '', lat } = child.attributes;
    if (child.tag === 'tag') element.tags.set(key, value);
    else if (child.tag === 'member') element.members.push({ type, id: this.idIn(child, 'ref'), role });
    else if (child.tag === 'nd') {
      const node = this.idIn(child, 'ref');
      element.nodes.push(node);
      if (lat) this.visitor.nodeOfWay?.(node, ...this.positionIn(child));
    }
    element.characters += key.length + value.length + type.length + role.length;
    budget.checkColumns(element.tags.size, 'an element', child.line);
    budget.check('values', element.nodes.length + element.members.length, 'an element', child.line);
    budget.check('characters', element.characters, 'an element', child.line);
  }

  private idIn(opening: Opening, name: string): number {
    const text: string | undefined = opening.attributes[name];
    if (text === undefined) throw this.fault(opening, `<${opening.tag}> has no ${name}.`);
    if (/^\s*-?\d+\s*$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
    throw this.fault(opening, `the ${name} ${quote(text)} is not a whole number below 2^53.`);
  }

  private positionIn(opening: Opening): [longitude: number, latitude: number] {
    const { lon = '', lat = '' } = opening.attributes;
    const units = (text: string): number => Math.round(Number(text.trim() || Number.NaN) * UNITS_PER_DEGREE);
    const [longitude, latitude] = [units(lon), units(lat)];
    if (isOnGlobe(longitude, latitude)) return [longitude, latitude];
    throw this.fault(opening, `lat ${quote(lat)} and lon ${quote(lon)} are not a position in degrees.`);
  }

  private fault({ line }: XmlEvent, problem: string): WaylineError {
    return fileError(this.file.name, problem, line);
  }
}

import type { Task } from '../../engine/graphs.js';
import type { Budget } from '../input/budget.js';
import { isOnGlobe, type Member, NO_TAGS, type Tags, UNITS_PER_DEGREE, type Visitor } from './elements.js';
import { Message } from './pbf-message.js';

// The field numbers are those of OpenStreetMap's osmformat.proto.

const NANODEGREES_PER_UNIT = 1e9 / UNITS_PER_DEGREE;
const MEMBER_TYPES = ['node', 'way', 'relation'];
const NODES_PER_PAUSE = 256;
const EMPTY = new Message(new Uint8Array());

/** The packed lists of an element, by field number. */
type Lists = readonly (Message | undefined)[];

/** Visits the elements of one unpacked block. A fault in it is thrown as a plain `Error`. */
export function* visitBlock(bytes: Uint8Array, visitor: Visitor, budget: Budget): Task<void> {
  const block = new Block(visitor, budget);
  // The scale of the coordinates follows the groups that it applies to.
  yield* block.readSettings(new Message(bytes));
  for (const message = new Message(bytes); message.next(); yield)
    if (message.field === 2) yield* block.readGroup(message.message());
}

class Block {
  private readonly texts: string[] = [];
  private granularity = 100;
  private latitudeOffset = 0;
  private longitudeOffset = 0;

  constructor(
    private readonly visitor: Visitor,
    private readonly budget: Budget,
  ) {}

  *readSettings(block: Message): Task<void> {
    for (; block.next(); yield) {
      if (block.field === 1) yield* this.readTexts(block.message());
      else if (block.field === 17) this.granularity = block.unsigned();
      else if (block.field === 19) this.latitudeOffset = block.signed();
      else if (block.field === 20) this.longitudeOffset = block.signed();
    }
  }

  *readGroup(group: Message): Task<void> {
    const { node, nodeOfWay, way, relation } = this.visitor;
    for (; group.next(); yield) {
      if (group.field === 1 && node) this.readNode(group.message());
      else if (group.field === 2 && node) yield* this.readDenseNodes(group.message());
      else if (group.field === 3 && (way || nodeOfWay)) this.readWay(group.message());
      else if (group.field === 4 && relation) this.readRelation(group.message());
    }
  }

  private *readTexts(table: Message): Task<void> {
    for (; table.next(); yield) {
      const text = table.text();
      this.budget.check('characters', text.length, 'a text');
      this.budget.heap.take(32 + 2 * text.length);
      this.texts.push(text);
    }
  }

  private readNode(node: Message): void {
    const numbers: number[] = [];
    const lists = this.listsOf(node, [2, 3], (field) => {
      if (field === 1 || field === 8 || field === 9) numbers[field] = node.zigzag();
    });
    if (numbers[1] === undefined) throw new Error('a node has no id');
    this.visitNode(numbers[1], numbers[9], numbers[8], this.tagsOf(lists));
  }

  private *readDenseNodes(dense: Message): Task<void> {
    const lists = this.listsOf(dense, [1, 8, 9, 10]);
    const [ids, latitudes, longitudes] = [1, 8, 9].map((field) => lists[field] ?? EMPTY);
    const words = lists[10]?.isAtEnd ? undefined : lists[10];
    for (let [id, longitude, latitude, count] = [0, 0, 0, 1]; !ids.isAtEnd; count++) {
      id += ids.zigzag();
      longitude += longitudes.zigzag();
      latitude += latitudes.zigzag();
      let tags: Map<string, string> | undefined;
      for (let pairs = 1; words !== undefined; pairs++) {
        const key = words.unsigned();
        if (key === 0) break;
        this.budget.checkColumns(pairs, 'a node');
        tags = (tags ?? new Map()).set(this.textAt(key), this.textAt(words.unsigned()));
      }
      this.visitNode(id, longitude, latitude, tags ?? NO_TAGS);
      if (tags !== undefined || count % NODES_PER_PAUSE === 0) yield;
    }
  }

  private visitNode(id: number, x: number, y: number, tags: Tags): void {
    const [longitude, latitude] = [this.units(x, this.longitudeOffset), this.units(y, this.latitudeOffset)];
    if (!isOnGlobe(longitude, latitude)) throw new Error(`node ${id} has no position on the globe`);
    this.visitor.node?.(id, longitude, latitude, tags);
  }

  private readWay(way: Message): void {
    const { visitor } = this;
    const { id, lists } = this.partsOf(way);
    const [latitudes, longitudes = EMPTY] = [lists[9], lists[10]];
    if (!visitor.way && !latitudes) return;
    const nodes = this.idsIn(lists[8], 'a way');
    visitor.way?.(id, nodes, this.tagsOf(lists));
    if (!visitor.nodeOfWay || !latitudes || latitudes.isAtEnd) return;
    let [x, y] = [0, 0];
    for (const node of nodes) {
      x += longitudes.zigzag();
      y += latitudes.zigzag();
      const [longitude, latitude] = [this.units(x, this.longitudeOffset), this.units(y, this.latitudeOffset)];
      // A node that the writer lacked is put off the globe.
      if (isOnGlobe(longitude, latitude)) visitor.nodeOfWay(node, longitude, latitude);
    }
  }

  private readRelation(relation: Message): void {
    const { id, lists } = this.partsOf(relation);
    const [roles = EMPTY, types = EMPTY] = [lists[8], lists[10]];
    const members = this.idsIn(lists[9], 'a relation').map(
      (member): Member => ({ id: member, type: MEMBER_TYPES[types.unsigned()], role: this.textAt(roles.unsigned()) }),
    );
    this.visitor.relation?.(id, members, this.tagsOf(lists));
  }

  /** Ways and relations have the same fields. */
  private partsOf(element: Message): { id: number; lists: Lists } {
    let id: number | undefined;
    const lists = this.listsOf(element, [2, 3, 8, 9, 10], (field) => {
      if (field === 1) id = element.signed();
    });
    if (id === undefined) throw new Error('a way or a relation has no id');
    return { id, lists };
  }

  private listsOf(element: Message, fields: readonly number[], readOther?: (field: number) => void): Lists {
    const lists: Message[] = [];
    for (let count = 1; element.next(); count++) {
      const { field } = element;
      this.budget.checkColumns(count, 'an element');
      if (!fields.includes(field)) readOther?.(field);
      else if (lists[field] === undefined) lists[field] = element.message();
      else throw new Error('a list comes in several parts');
    }
    return lists;
  }

  private idsIn(differences: Message | undefined, element: string): number[] {
    const ids: number[] = [];
    for (let id = 0; differences?.isAtEnd === false; ) {
      id += differences.zigzag();
      this.budget.check('values', ids.push(id), element);
    }
    return ids;
  }

  private tagsOf([, , keys = EMPTY, values = EMPTY]: Lists): Tags {
    const tags = new Map<string, string>();
    for (let count = 1; !keys.isAtEnd; count++) {
      this.budget.checkColumns(count, 'an element');
      tags.set(this.textAt(keys.unsigned()), this.textAt(values.unsigned()));
    }
    return tags;
  }

  private textAt(index: number): string {
    if (index >= this.texts.length) throw new Error(`text ${index} is not in its table`);
    return this.texts[index];
  }

  private units(written: number, offset: number): number {
    return Math.round((offset + this.granularity * written) / NANODEGREES_PER_UNIT);
  }
}

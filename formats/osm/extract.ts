import type { Position, Task } from '../../engine/graphs.js';
import { ownCopy } from '../../engine/model.js';
import { paced } from '../input/pace.js';
import { hasCondition, isClosedBarrier } from './access.js';
import { type Arrays, Numbering, NumberList } from './arrays.js';
import { type MapFile, type Tags, UNITS_PER_DEGREE, type Visitor } from './elements.js';
import type { Omissions } from './omissions.js';
import type { Profile } from './profiles.js';
import { readTurn, type Turn } from './turn-tags.js';
import { readWayTags, type WayUse } from './way-tags.js';

export interface Way extends WayUse {
  readonly id: number;
  readonly name: string | undefined;
  readonly ref: string | undefined;
  readonly highway: string | undefined;
  /** Its first and last step. The nodes of all ways are listed one after the other, and a step is an index there. */
  readonly first: number;
  readonly last: number;
}

export interface Place {
  readonly name: string;
  readonly kind: string;
  readonly position: Position;
}

/** Four times what OpenStreetMap allows. Every road of a way gets a copy. */
const MAX_TEXT_LENGTH = 1000;
const [MISSING, OPEN, CLOSED] = [0, 1, 2];

/**
 * What the profile needs of a map. The files are read twice: for the ways, and then for just their nodes. So the order
 * of elements does not matter, and buildings and woods take no memory.
 */
export class Extract {
  readonly ways: Way[] = [];
  readonly turns = new Map<number, Turn>();
  readonly places = new Map<number, Place>();
  /** Indexes into `ways`, by id. */
  wayNumbers!: Numbering;
  nodeNumbers!: Numbering;
  /** The number of the node at each step. */
  nodeAt!: Int32Array;
  private states!: Uint8Array;
  private coordinates!: Int32Array;

  private constructor(
    private readonly profile: Profile,
    private readonly arrays: Arrays,
    private readonly omissions: Omissions,
  ) {}

  static async read(
    files: readonly MapFile[],
    profile: Profile,
    arrays: Arrays,
    omissions: Omissions,
  ): Promise<Extract> {
    const extract = new Extract(profile, arrays, omissions);
    await extract.readWays(files);
    for (const file of files) await file.read(extract.nodeVisitor());
    return extract;
  }

  has(node: number): boolean {
    return this.states[node] !== MISSING;
  }

  isClosed(node: number): boolean {
    return this.states[node] === CLOSED;
  }

  /** Half a step lies midway between two nodes. */
  positionAt(step: number): Position {
    const { coordinates, nodeAt } = this;
    const [a, b] = [2 * nodeAt[Math.floor(step)], 2 * nodeAt[Math.ceil(step)]];
    return [
      Math.round((coordinates[a] + coordinates[b]) / 2) / UNITS_PER_DEGREE,
      Math.round((coordinates[a + 1] + coordinates[b + 1]) / 2) / UNITS_PER_DEGREE,
    ];
  }

  private async readWays(files: readonly MapFile[]): Promise<void> {
    const { profile, omissions, arrays } = this;
    const [ways, nodeIds]: [Way[], NumberList] = [[], new NumberList(arrays)];
    const noteArea = (tags: Tags): void => {
      if (tags.has('place') && tags.has('name')) omissions.add('placeArea');
    };
    const visitor: Visitor = {
      way: (id, nodes, tags) => {
        noteArea(tags);
        const use = readWayTags(tags, profile, omissions);
        if (use === undefined) return;
        const first = nodeIds.length;
        for (const [index, node] of nodes.entries()) if (node !== nodes[index - 1]) nodeIds.push(node);
        arrays.heap.take(256);
        const [name, ref, highway] = ['name', 'ref', 'highway'].map((key) => this.textOf(tags, key));
        const { forward, backward, isToll, isFerry, seconds } = use;
        ways.push({
          id,
          name,
          ref,
          highway,
          first,
          last: nodeIds.length - 1,
          forward,
          backward,
          isToll,
          isFerry,
          seconds,
        });
      },
      relation: (id, members, tags) => {
        noteArea(tags);
        const turn = readTurn(id, members, tags, profile, omissions);
        if (turn === undefined) return;
        arrays.heap.take(256 + 8 * members.length);
        // Extracts may each have dropped other members of it.
        const size = ({ from, to, viaWays }: Turn): number => from.length + to.length + viaWays.length;
        if (size(turn) >= size(this.turns.get(id) ?? turn)) this.turns.set(id, turn);
      },
    };
    for (const file of files) await file.read(visitor);
    await paced(this.numberAll(ways, nodeIds));
  }

  private *numberAll(ways: readonly Way[], nodeIds: NumberList): Task<void> {
    const { arrays } = this;
    this.wayNumbers = new Numbering(arrays, ways.length);
    this.nodeNumbers = new Numbering(arrays, nodeIds.length);
    this.nodeAt = arrays.make(Int32Array, nodeIds.length);
    for (const way of ways) {
      const number = this.wayNumbers.add(way.id);
      const earlier: Way | undefined = this.ways[number];
      if (earlier !== undefined) this.omissions.add('wayRepeated');
      // Neighbouring extracts share the ways across their border, and may have shortened them.
      if (earlier === undefined || way.last - way.first > earlier.last - earlier.first) this.ways[number] = way;
      for (let step = way.first; step <= way.last; step++) this.nodeAt[step] = this.nodeNumbers.add(nodeIds.at(step));
      yield;
    }
    this.states = arrays.make(Uint8Array, this.nodeNumbers.size);
    this.coordinates = arrays.make(Int32Array, 2 * this.nodeNumbers.size);
  }

  private nodeVisitor(): Visitor {
    const { profile, states, coordinates } = this;
    const locate = (id: number, longitude: number, latitude: number): number => {
      const node = this.nodeNumbers.find(id);
      if (node < 0) return node;
      states[node] ||= OPEN;
      coordinates[2 * node] = longitude;
      coordinates[2 * node + 1] = latitude;
      return node;
    };
    return {
      nodeOfWay: locate,
      node: (id, longitude, latitude, tags) => {
        const node = locate(id, longitude, latitude);
        if (node >= 0 && tags.has('barrier')) {
          if (isClosedBarrier(tags, profile)) states[node] = CLOSED;
          if (hasCondition(tags, [...profile.modes, 'access', 'locked'])) this.omissions.add('condition');
        }
        const kind = this.textOf(tags, 'place');
        const name = kind && this.textOf(tags, 'name');
        if (kind && name)
          this.places.set(id, { name, kind, position: [longitude / UNITS_PER_DEGREE, latitude / UNITS_PER_DEGREE] });
      },
    };
  }

  private textOf(tags: Tags, key: string): string | undefined {
    const text = tags.get(key);
    if (!text) return undefined;
    if (text.length > MAX_TEXT_LENGTH) return void this.omissions.add('longText');
    this.arrays.heap.take(64 + 2 * text.length);
    return ownCopy(text);
  }
}

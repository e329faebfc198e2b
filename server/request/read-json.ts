import { randomInt } from 'node:crypto';
import { writeKey } from '../../engine/graphs.js';
import { WaylineError } from '../../engine/model.js';
import type { Work } from '../turns.js';
import { checkBrackets, MAX_PARSED_BYTES, SMALL_REQUEST_BYTES, tooMuchToParse, VALUE_BYTES } from './request-memory.js';

const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,:[]{}');
/** An object with more keys is a hash table, whose entries cost many times as much to list and to copy. */
const FEW_KEYS = 128;
const VALUES_PER_TABLE_ENTRY = 12;
/** V8 makes a hidden class for each new sequence of keys in a smaller one. */
const VALUES_PER_SHAPE = 24;
const SHAPE_SEED = randomInt(2 ** 30);
/** V8 hashes a longer key by its length alone, so many of them take quadratic time. */
const MAX_KEY_BYTES = 16_383;

const malformed = (): SyntaxError => new SyntaxError('It is not valid JSON');

/** An open list or object. A small one is left to be parsed with its neighbours; a large one is built in pieces. */
class Container {
  built: unknown[] | Record<string, unknown> | undefined;
  /** Where the members that are not yet in `built` start. */
  private from: number;
  private memberStart: number;
  private endsInLargeMember = false;
  private keys = 0;
  /** A hash of the keys so far. */
  private shape = SHAPE_SEED;

  constructor(
    private readonly bytes: Buffer,
    readonly start: number,
    readonly isList: boolean,
  ) {
    this.from = this.memberStart = start + 1;
  }

  /** Returns how many values the key counts for. `shapes` has the sequences of keys that were seen before. */
  key(start: number, end: number, shapes: Set<number>): number {
    if (end - start > MAX_KEY_BYTES)
      throw new WaylineError('LIMIT_EXCEEDED', `A JSON key has more than ${MAX_KEY_BYTES} bytes. Shorten it.`);
    if (++this.keys > FEW_KEYS) return VALUES_PER_TABLE_ENTRY;
    let { shape } = this;
    for (let at = start; at <= end; at++) shape = Math.imul(shape ^ (shape >>> 15) ^ this.bytes[at], 0x2c1b3c6d);
    this.shape = shape;
    if (shapes.has(shape)) return 0;
    shapes.add(shape);
    return VALUES_PER_SHAPE;
  }

  comma(at: number): void {
    if (this.endsInLargeMember || at - this.from > SMALL_REQUEST_BYTES) this.parseUpTo(at);
    this.memberStart = at + 1;
  }

  addLarge(member: Container, end: number): void {
    if (this.endsInLargeMember) throw malformed();
    if (this.memberStart > this.from) this.parseUpTo(this.memberStart - 1);
    // With a stand-in for the member, what precedes it parses to its key.
    const [key] = Object.keys(this.parse(`${this.bytes.toString('utf8', this.from, member.start)}[]`));
    this.add(this.isList ? [member.built] : { [key]: member.built });
    this.from = end + 1;
    this.endsInLargeMember = true;
  }

  parseUpTo(end: number): void {
    const text = this.bytes.toString('utf8', this.from, end);
    const isBlank = !/[^ \t\r\n]/.test(text);
    const isEmpty = this.built === undefined && this.bytes[end] !== COMMA;
    if (isBlank !== this.endsInLargeMember && !isEmpty) throw malformed();
    this.add(this.parse(text));
    this.from = end + 1;
    this.endsInLargeMember = false;
  }

  private parse(members: string): unknown[] | Record<string, unknown> {
    return JSON.parse(this.isList ? `[${members}]` : `{${members}}`);
  }

  private add(members: unknown[] | Record<string, unknown>): void {
    const { built } = this;
    if (built === undefined) this.built = members;
    else if (Array.isArray(built)) for (const item of members as unknown[]) built.push(item);
    else for (const [key, value] of Object.entries(members)) writeKey(built, key, value);
  }
}

/** As JSON.parse, but with pauses, and counting the values before it makes them. */
export function* readJson(bytes: Buffer): Work<unknown> {
  if (bytes.length <= SMALL_REQUEST_BYTES) return JSON.parse(bytes.toString());
  const outer: Container[] = [];
  const shapes = new Set<number>();
  let open = new Container(bytes, -1, true);
  let [values, stringStart, stringEnd, at] = [0, 0, 0, 0];
  const scanUpTo = (end: number): void => {
    for (; at < end; at++) {
      const byte = bytes[at];
      if (stringEnd < 0) {
        if (byte === BACKSLASH) at++;
        else if (byte === QUOTE) stringEnd = at;
      } else if (byte === QUOTE) {
        stringStart = at + 1;
        stringEnd = -1;
      } else if (byte === COMMA) {
        values++;
        open.comma(at);
      } else if (byte === COLON) {
        values += open.key(stringStart, stringEnd, shapes);
        stringStart = stringEnd;
      } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
        values += 2;
        checkBrackets(outer.push(open));
        open = new Container(bytes, at, byte === OPEN_LIST);
      } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
        const [closed, parent] = [open, outer.pop()];
        if (parent === undefined || closed.isList !== (byte === CLOSE_LIST)) throw malformed();
        open = parent;
        if (at - closed.start <= SMALL_REQUEST_BYTES) continue;
        closed.parseUpTo(at);
        parent.addLarge(closed, at);
      }
    }
  };
  while (at < bytes.length) {
    scanUpTo(Math.min(bytes.length, at + SMALL_REQUEST_BYTES));
    if (values * VALUE_BYTES > MAX_PARSED_BYTES)
      throw tooMuchToParse('There are too many JSON values', 'Send them in batches, or upload a file to /import');
    yield;
  }
  if (outer.length > 0 || stringEnd < 0) throw malformed();
  open.parseUpTo(bytes.length);
  const roots = open.built as unknown[];
  if (roots.length !== 1) throw malformed();
  return roots[0];
}

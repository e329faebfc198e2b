import { limitExceeded, type WaylineError } from '../../engine/model.js';
import { roomAfter } from '../json-size.js';
import type { Settings } from '../settings.js';
import type { Work } from '../turns.js';

const PIECE_CHARACTERS = 32_768;
const MEGABYTE = 2 ** 20;
/** How many of the largest responses may be in the making at once, or wait for one WebSocket. */
export const RESPONSES_AT_ONCE = 4;

let unfinishedBytes = 0;

/** JSON text that is kept outside the heap as it grows, within the limit on a response. */
export class ResponseText {
  /** In UTF-16 code units. `cutTo` takes an earlier value of it. */
  length = 0;
  /** Of all but the last piece. */
  bytes = 0;
  /** The error with which the text refused to grow. */
  refusal: WaylineError | undefined;
  private readonly pieces: { readonly start: number; readonly bytes: Buffer }[] = [];
  private last = '';

  constructor(private readonly limits: Pick<Settings, 'maxResponseMegabytes'>) {}

  add(text: string): void {
    this.last += text;
    this.length += text.length;
    if (this.last.length < PIECE_CHARACTERS) return;
    const bytes = Buffer.from(this.last);
    this.pieces.push({ start: this.length - this.last.length, bytes });
    this.last = '';
    this.reserve(bytes.length);
  }

  /** As JSON.stringify, a piece at a time. */
  *addJson(value: unknown): Work<void> {
    if (roomAfter(value, PIECE_CHARACTERS) >= 0) return this.add(JSON.stringify(value));
    if (typeof value === 'string') {
      this.add('"');
      for (let start = 0; start < value.length; start += PIECE_CHARACTERS) {
        // The halves of a surrogate pair that is cut here are escaped, and a parser joins them again.
        this.add(JSON.stringify(value.slice(start, start + PIECE_CHARACTERS)).slice(1, -1));
        yield;
      }
      return this.add('"');
    }
    if (Array.isArray(value)) return yield* this.addList(value);
    let separator = '{';
    for (const key of Object.keys(value as object)) {
      this.add(`${separator}${JSON.stringify(key)}:`);
      yield* this.addJson((value as Record<string, unknown>)[key]);
      separator = ',';
      yield;
    }
    this.add('}');
  }

  *addList(items: Iterable<unknown>): Work<void> {
    let [run, room, separator]: [unknown[], number, string] = [[], PIECE_CHARACTERS, ''];
    const addRun = (): void => {
      if (run.length === 0) return;
      this.add(separator + JSON.stringify(run).slice(1, -1));
      [run, separator] = [[], ','];
    };
    this.add('[');
    for (const item of items) {
      room = roomAfter(item, room);
      if (room >= 0) {
        run.push(item);
        continue;
      }
      addRun();
      this.add(separator);
      yield* this.addJson(item);
      [room, separator] = [PIECE_CHARACTERS, ','];
      yield;
    }
    addRun();
    this.add(']');
  }

  /** Counts bytes against the limit, also those that are sent beside this text. */
  reserve(bytes: number): void {
    this.count(bytes);
    this.checkSize();
  }

  checkSize(): void {
    const most = this.limits.maxResponseMegabytes * MEGABYTE;
    if (this.bytes + this.last.length > most)
      this.refuse('The response would be too large', 'Ask for fewer objects or fields');
    if (this.bytes > MEGABYTE && unfinishedBytes > RESPONSES_AT_ONCE * most)
      this.refuse('Too many large responses are being written', 'Try again shortly');
  }

  cutTo(length: number): void {
    let start = this.length - this.last.length;
    for (let piece = this.pieces.at(-1); piece !== undefined && start > length; piece = this.pieces.at(-1)) {
      this.pieces.pop();
      this.count(-piece.bytes.length);
      start = piece.start;
      if (start <= length) this.last = piece.bytes.toString();
    }
    this.last = this.last.slice(0, length - start);
    this.length = length;
  }

  /** Must be called once, whatever became of the text. */
  finish(ending: string): (string | Buffer)[] {
    this.count(-this.bytes);
    return [...this.pieces.map(({ bytes }) => bytes), this.last + ending];
  }

  private count(bytes: number): void {
    this.bytes += bytes;
    unfinishedBytes += bytes;
  }

  private refuse(problem: string, advice: string): never {
    this.refusal = limitExceeded(this.limits, 'maxResponseMegabytes', problem, advice);
    throw this.refusal;
  }
}

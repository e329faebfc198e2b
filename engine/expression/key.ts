import { createHash, type Hash } from 'node:crypto';
import { Duration } from '../graph/duration.js';
import { spend, stepsToScan, stepsToWrite } from './fuel.js';
import { keysOf, sortKeys } from './maps.js';
import { detached, MAX_HASHED_LENGTH, STEPS_TO_WRITE_FRACTION } from './text.js';
import { type ElementValue, isElement, isList, type MapValue, PathValue, typeOf, type Value } from './values.js';

/** Putting a key into a large set. */
export const STEPS_TO_REMEMBER_KEY = 6;

/**
 * A string that two values share exactly when DISTINCT takes them for the same. It is short enough to be hashed: past
 * that length it is a digest, of which only the start is in order.
 */
export function keyOf(value: Value): string {
  const key = new KeyWriter();
  key.writeValue(value);
  return key.finish();
}

const KEPT_START = 256;
const RUN_LENGTH = 1024;
const MAX_SHORT_TEXT = 64;
const numbers = new Float64Array(RUN_LENGTH);

const isShortText = (value: Value): boolean => typeof value === 'string' && value.length <= MAX_SHORT_TEXT;

function isBeside(value: Value, element: ElementValue): boolean {
  return isElement(value) && value.constructor === element.constructor && value.graph.uid === element.graph.uid;
}

class KeyWriter {
  private text = '';
  private start = '';
  private digest: Hash | undefined;

  writeValue(value: Value): void {
    spend(typeof value === 'number' && !Number.isInteger(value) ? 2 + STEPS_TO_WRITE_FRACTION : 2);
    if (typeof value === 'string') this.writeText(value);
    else if (typeof value !== 'object' || value === null) this.write(String(value));
    else if (isList(value)) this.writeList(value);
    else if (value instanceof Duration) this.write(`d${value.microseconds}`);
    else if (isElement(value)) this.write(`${typeOf(value)[0]}${value.slot}@${value.graph.uid}`);
    else if (value instanceof PathValue) {
      spend(2 * value.length);
      this.write(`p${value.start}:${value.arcs.map((arc) => arc >> 1).join()}@${value.graph.uid}`);
    } else this.writeMap(value);
  }

  finish(): string {
    return this.digest === undefined ? this.text : this.start + this.digest.update(this.text).digest('base64');
  }

  private writeList(list: readonly Value[]): void {
    this.write('[');
    for (let start = 0; start < list.length; start += RUN_LENGTH) {
      const end = Math.min(list.length, start + RUN_LENGTH);
      // From here on the key is a digest in any case, and its start has been written.
      if (2 * start > MAX_HASHED_LENGTH && this.writeRun(list.slice(start, end))) continue;
      for (let i = start; i < end; i++) {
        if (i > 0) this.write(',');
        this.writeValue(list[i]);
      }
    }
    this.write(']');
  }

  /** Items of one kind go into the digest without a text for each. Returns false, having done nothing, for others. */
  private writeRun(items: readonly Value[]): boolean {
    const [first] = items;
    if (items.every((item) => typeof item === 'number' && !Number.isNaN(item))) {
      // Adding zero makes -0 into 0.
      for (let i = 0; i < items.length; i++) numbers[i] = (items[i] as number) + 0;
      this.writeNumbers('n', items.length);
    } else if (isElement(first) && items.every((item) => isBeside(item, first))) {
      for (let i = 0; i < items.length; i++) numbers[i] = (items[i] as ElementValue).slot;
      this.writeNumbers(`${typeOf(first)[0]}@${first.graph.uid}`, items.length);
    } else if (items.every((item) => item === null || typeof item === 'boolean' || isShortText(item))) {
      spend(2 * items.length);
      const text = JSON.stringify(items);
      spend(stepsToScan(text.length));
      this.write(`;${text}`);
    } else return false;
    return true;
  }

  private writeNumbers(kind: string, count: number): void {
    spend(2 * count);
    this.text += `;${kind} ${count}:`;
    this.flush().update(numbers.subarray(0, count));
  }

  private writeMap(map: MapValue): void {
    this.write('{');
    for (const key of sortKeys(keysOf(map))) {
      this.writeValue(key);
      this.write(':');
      this.writeValue(map[key]);
      this.write(',');
    }
    this.write('}');
  }

  private writeText(text: string): void {
    spend(stepsToWrite(text.length));
    if (text.length <= MAX_HASHED_LENGTH) {
      const quoted = JSON.stringify(text);
      spend(stepsToWrite(quoted.length - text.length));
      this.write(quoted);
    } else {
      this.text += `s${text.length}:`;
      this.flush().update(text, 'utf16le');
    }
  }

  private write(piece: string): void {
    this.text += piece;
    if (this.text.length > MAX_HASHED_LENGTH) this.flush();
  }

  private flush(): Hash {
    this.start ||= `${detached(this.text.slice(0, KEPT_START))}#`;
    this.digest = (this.digest ?? createHash('sha256')).update(this.text);
    this.text = '';
    return this.digest;
  }
}

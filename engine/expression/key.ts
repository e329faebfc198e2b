import { createHash, type Hash } from 'node:crypto';
import { spend, stepsToWrite } from './fuel.js';
import { keysOf, sortKeys } from './maps.js';
import { detached, MAX_HASHED_LENGTH, STEPS_TO_WRITE_FRACTION } from './text.js';
import { isElement, isList, type MapValue, PathValue, typeOf, type Value } from './values.js';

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

class KeyWriter {
  private text = '';
  private start = '';
  private digest: Hash | undefined;

  writeValue(value: Value): void {
    spend(typeof value === 'number' && !Number.isInteger(value) ? 2 + STEPS_TO_WRITE_FRACTION : 2);
    if (typeof value === 'string') this.writeText(value);
    else if (typeof value !== 'object' || value === null) this.write(String(value));
    else if (isList(value)) this.writeList(value);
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
    for (let i = 0; i < list.length; i++) {
      if (i > 0) this.write(',');
      this.writeValue(list[i]);
    }
    this.write(']');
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

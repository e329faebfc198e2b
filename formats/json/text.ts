import { messageOf } from '../../engine/model.js';
import type { Budget } from '../input/budget.js';
import { BadRow } from '../records.js';

const BYTES_PER_VALUE = 64;
/** A key takes this much longer than a value to read, copy and store. */
const VALUES_PER_KEY = 6;

/** An integer that a float would change stays text. */
export function exactly(text: string): number | string {
  return /^-?\d{16,}$/.test(text) && String(Number(text)) !== text ? text : Number(text);
}

/** A line of this length is within every limit. */
const SHORT_LINE = 1000;

/** Measures what JSON.parse would make of a line. */
export function checkLine(text: string, line: number, budget: Budget): void {
  if (text.length <= SHORT_LINE) return;
  let [values, keys, depth, isInString] = [0, 0, 0, false];
  for (let index = 0; index < text.length; index++) {
    const sign = text[index];
    if (sign === '"') isInString = !isInString;
    else if (isInString) index += Number(sign === '\\');
    else if (sign === ',') values++;
    else if (sign === ':') keys++;
    else if (sign === ']' || sign === '}') depth--;
    else if (sign === '[' || sign === '{') {
      values++;
      budget.checkDepth(++depth, line);
    }
  }
  checkItem(values, keys, line, budget);
  budget.heap.take(2 * text.length + BYTES_PER_VALUE * (values + keys));
}

export function checkItem(values: number, keys: number, line: number, budget: Budget): void {
  budget.check('values', values + VALUES_PER_KEY * keys, 'an item', line);
}

export function parseLine(text: string): unknown {
  const tokens = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
  const guarded = /(?<![\d.])\d{16}/.test(text)
    ? text.replace(tokens, (token) => (token[0] !== '"' && typeof exactly(token) === 'string' ? `"${token}"` : token))
    : text;
  try {
    return JSON.parse(guarded);
  } catch (error) {
    throw new BadRow(`is not JSON (${messageOf(error)})`, 'line', text);
  }
}

export const NOT_FINITE_NOTE = 'NaN and Infinity were read as no value.';

/** Python writes NaN and Infinity, which JSON lacks. This makes them null, in text that comes in pieces. */
export class NonFiniteFilter {
  hasReplaced = false;
  private isInString = false;
  private held = '';

  write(piece: string, isLast: boolean): string {
    const text = this.held + piece;
    // The end may be half of a word, or of an escape.
    const tail = isLast ? '' : (/[-A-Za-z]+$/.exec(text.slice(-9))?.[0] ?? '');
    const signs = /\\.?|"|NaN|-?Infinity/gs;
    const body = text.slice(0, text.length - tail.length);
    let [filtered, taken] = ['', 0];
    this.held = tail;
    for (let match = signs.exec(body); match !== null; match = signs.exec(body)) {
      const [sign] = match;
      if (sign === '"') this.isInString = !this.isInString;
      if (sign === '\\' && !isLast) {
        this.held = sign + tail;
        return filtered + body.slice(taken, match.index);
      }
      if (this.isInString || sign.length < 3) continue;
      filtered += `${body.slice(taken, match.index)}null`;
      taken = signs.lastIndex;
      this.hasReplaced = true;
    }
    return filtered + body.slice(taken);
  }
}

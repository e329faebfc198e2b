import { bytesOfText, MIN_SHARED_LENGTH, OBJECT_BYTES } from './bytes.js';
import { checkRoom, countBytes, spend, stepsToScan, stepsToWrite } from './fuel.js';

// Work on text in linear time and little memory. A character is a code point.

/** V8 hashes a longer string by its length alone, so a set or an object of such keys takes quadratic time. */
export const MAX_HASHED_LENGTH = 16_383;
/** V8's search is linear for a pattern up to this long, and quadratic at worst beyond it. */
const MAX_LINEAR_PATTERN = 250;

/** Finding the shortest digits of a number that is not whole. */
export const STEPS_TO_WRITE_FRACTION = 5;

/** The same text in memory of its own, so that its length tells what it keeps alive. */
export function detached(text: string): string {
  return text.length < MIN_SHARED_LENGTH ? text : ` ${text}`.slice(1);
}

export function sameText(a: string, b: string): boolean {
  if (a.length !== b.length) return false;
  if (a.length >= 32) spend(stepsToScan(a.length));
  return a === b;
}

export function compareTexts(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  if (length >= 32) spend(stepsToWrite(length));
  return a < b ? -1 : Number(a !== b);
}

export function startsWith(text: string, part: string): boolean {
  return sameText(text.slice(0, part.length), part);
}

export function endsWith(text: string, part: string): boolean {
  return sameText(text.slice(Math.max(0, text.length - part.length)), part);
}

export function contains(text: string, part: string): boolean {
  const index = indexOf(text, part, 0);
  // A search is slowest where the pattern's first character is frequent.
  spend(2 * stepsToScan(index < 0 ? text.length : index + part.length));
  return index >= 0;
}

function indexOf(text: string, part: string, from: number): number {
  if (part.length <= MAX_LINEAR_PATTERN) return text.indexOf(part, from);
  const head = part.slice(0, MAX_LINEAR_PATTERN);
  let index = text.indexOf(head, from);
  while (index >= 0 && index + part.length <= text.length) {
    spend(stepsToWrite(head.length));
    if (sameText(text.slice(index, index + part.length), part)) return index;
    index = text.indexOf(head, index + 1);
  }
  return -1;
}

/** As `String.split`, but it stops before there are too many pieces. They still refer to the text. */
function piecesOf(text: string, separator: string): string[] {
  if (separator === '') {
    checkRoom(text.length, OBJECT_BYTES * text.length);
    return text.split('');
  }
  const pieces: string[] = [];
  for (let start = 0; ; ) {
    const end = indexOf(text, separator, start);
    checkRoom(pieces.length, OBJECT_BYTES * pieces.length);
    pieces.push(text.slice(start, end < 0 ? text.length : end));
    if (end < 0) return pieces;
    start = end + separator.length;
  }
}

export function split(text: string, separator: string): string[] {
  const pieces = piecesOf(text, separator);
  spend(pieces.length);
  return pieces.map(owned);
}

export function replaceAll(text: string, part: string, replacement: string): string {
  const pieces = piecesOf(text, part);
  spend(2 * pieces.length);
  return join(pieces, replacement);
}

export function join(parts: readonly string[], separator: string): string {
  let length = separator.length * Math.max(0, parts.length - 1);
  for (const part of parts) length += part.length;
  checkRoom(stepsToWrite(length), bytesOfText(length));
  return parts.join(separator);
}

/** A new text that goes into a list, where the call pays only for a short one. */
function owned(text: string): string {
  if (text.length < MIN_SHARED_LENGTH) return text;
  spend(stepsToWrite(text.length));
  countBytes(bytesOfText(text.length));
  return detached(text);
}

export function charactersOf(text: string): string[] {
  checkRoom(text.length, OBJECT_BYTES * text.length);
  return [...text];
}

export function reverseText(text: string): string {
  const characters = charactersOf(text);
  spend(2 * characters.length);
  return characters.reverse().join('');
}

function widthAt(text: string, offset: number): number {
  return (text.codePointAt(offset) as number) > 0xffff ? 2 : 1;
}

function hasPairs(text: string): boolean {
  return /[\ud800-\udbff]/.test(text);
}

export function countCharacters(text: string): number {
  if (!hasPairs(text)) return text.length;
  let count = 0;
  for (let offset = 0; offset < text.length; offset += widthAt(text, offset)) count++;
  return count;
}

/** As `slice` on the list of its characters. */
export function sliceCharacters(text: string, start: number, end: number): string {
  if (!hasPairs(text)) return text.slice(start, end);
  const offsetOf = (index: number): number => {
    const whole = Math.trunc(index);
    let offset = 0;
    for (let left = whole < 0 ? countCharacters(text) + whole : whole; left > 0 && offset < text.length; left--)
      offset += widthAt(text, offset);
    return offset;
  };
  spend(stepsToWrite(text.length));
  return text.slice(offsetOf(start), offsetOf(end));
}

/** Takes any of `characters`, or else white space, off one end or both. */
export function trim(text: string, characters: string | undefined, ends: 'start' | 'end' | 'both'): string {
  if (characters === undefined)
    return ends === 'both' ? text.trim() : ends === 'end' ? text.trimEnd() : text.trimStart();
  spend(2 + characters.length);
  const trimmed = new Set<number | undefined>();
  for (let i = 0; i < characters.length; i += widthAt(characters, i)) trimmed.add(characters.codePointAt(i));
  const isTrimmed = (offset: number): boolean => {
    spend(1);
    return trimmed.has(text.codePointAt(offset));
  };
  let [start, end] = [0, text.length];
  while (ends !== 'end' && start < end && isTrimmed(start)) start += widthAt(text, start);
  while (ends !== 'start' && start < end) {
    const last = end - start >= 2 && widthAt(text, end - 2) === 2 ? end - 2 : end - 1;
    if (!isTrimmed(last)) break;
    end = last;
  }
  return text.slice(start, end);
}

export function changeCase(text: string, to: 'toLowerCase' | 'toUpperCase'): string {
  // Outside ASCII it is much slower, and one character may become three.
  if (text.length >= 32 && /[^\0-\x7f]/.test(text)) {
    spend(text.length >> 1);
    checkRoom(0, bytesOfText(3 * text.length));
  }
  return text[to]();
}

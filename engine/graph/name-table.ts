import { sorted } from '../runtime/merge-sort.js';
import { currentRun } from '../runtime/stretch.js';
import type { Task } from '../runtime/task.js';
import type { Elements } from './elements.js';
import { rankAtEnd, termsOf } from './name-terms.js';

/** Hears of matches, and says which are still of use. */
export interface Matches {
  /** If false, it is also false for every higher rank, and for every later city of this rank. */
  wants(rank: number, city: number): boolean;
  add(rank: number, city: number): void;
}

const BLOCK_BITS = 6;
const CITIES_PER_PAUSE = 128;
/** What a build holds on the heap for a word and for a character. */
const [BYTES_PER_WORD, BYTES_PER_CHARACTER] = [64, 16];

type Characters = Uint8Array | Uint16Array;

/** Each word of the names and ids in a range of slots, with the rest of its term, in alphabetical order. It lies outside the heap. */
export class NameTable {
  /** The lowest rank in each block of words. */
  private readonly lowestRanks: Uint16Array;

  private constructor(
    private readonly firstCity: number,
    /** The terms, each with a zero after it. */
    private readonly characters: Characters,
    private readonly starts: Int32Array,
    private readonly ranks: Uint16Array,
    private readonly cityOffsets: Uint16Array,
  ) {
    this.lowestRanks = new Uint16Array((ranks.length >> BLOCK_BITS) + 1).fill(0xffff);
    for (let word = 0; word < ranks.length; word++)
      this.lowestRanks[word >> BLOCK_BITS] = Math.min(this.lowestRanks[word >> BLOCK_BITS], ranks[word]);
  }

  /** For at most 2^16 slots. */
  static *build(cities: Elements, firstCity: number, endCity: number): Task<NameTable> {
    const [codes, starts, ranks, offsets, words]: number[][] = [[], [], [], [], []];
    let highestCode = 0;
    for (let city = firstCity; city < Math.min(endCity, cities.slotCount); city++) {
      for (const { text, startRank, wordRank } of termsOf(cities, city)) {
        for (let at = 0; at < text.length; at++) {
          if (at === 0 || (text[at - 1] === ' ' && wordRank < Infinity)) {
            words.push(words.length);
            starts.push(codes.length);
            ranks.push(at === 0 ? startRank : wordRank);
            offsets.push(city - firstCity);
          }
          codes.push(text.charCodeAt(at));
          highestCode |= text.charCodeAt(at);
        }
        codes.push(0);
      }
      if (city % CITIES_PER_PAUSE !== 0) continue;
      currentRun()?.checkRoom(BYTES_PER_WORD * words.length + BYTES_PER_CHARACTER * codes.length);
      yield;
    }
    const characters = highestCode < 256 ? new Uint8Array(codes) : new Uint16Array(codes);
    const order = yield* sorted(words, (a, b) => compareWords(characters, starts[a], starts[b]));
    const inOrder = (values: readonly number[]): number[] => order.map((word) => values[word]);
    const [sortedStarts, sortedRanks] = [new Int32Array(inOrder(starts)), new Uint16Array(inOrder(ranks))];
    yield;
    return new NameTable(firstCity, characters, sortedStarts, sortedRanks, new Uint16Array(inOrder(offsets)));
  }

  get bytes(): number {
    return this.characters.byteLength + 8 * this.starts.length;
  }

  /** Reports the words that start with `typed`. A city may come several times. */
  find(typed: string, matches: Matches): void {
    const first = this.firstFrom(typed, 0);
    if (first === this.starts.length || this.compare(first, typed, 0xffff) >= 0) return;
    const firstLonger = this.firstFrom(typed, 1);
    this.report(first, firstLonger, true, matches);
    this.report(firstLonger, this.firstFrom(typed, 0xffff), false, matches);
  }

  private report(from: number, to: number, isAtEnd: boolean, matches: Matches): void {
    const { ranks, lowestRanks, cityOffsets, firstCity } = this;
    for (let word = from; word < to; ) {
      const block = word >> BLOCK_BITS;
      const end = Math.min(to, (block + 1) << BLOCK_BITS);
      if (!matches.wants(isAtEnd ? rankAtEnd(lowestRanks[block]) : lowestRanks[block], firstCity)) word = end;
      for (; word < end; word++) {
        const rank = isAtEnd ? rankAtEnd(ranks[word]) : ranks[word];
        if (matches.wants(rank, firstCity + cityOffsets[word])) matches.add(rank, firstCity + cityOffsets[word]);
      }
    }
  }

  /** The first word that is not below `typed` with the character `next` after it. */
  private firstFrom(typed: string, next: number): number {
    let [low, high] = [0, this.starts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.compare(middle, typed, next) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private compare(word: number, typed: string, next: number): number {
    const start = this.starts[word];
    for (let at = 0; at < typed.length; at++) {
      const difference = this.characters[start + at] - typed.charCodeAt(at);
      if (difference !== 0) return difference;
    }
    return this.characters[start + typed.length] - next;
  }
}

function compareWords(characters: Characters, one: number, other: number): number {
  let at = 0;
  while (characters[one + at] === characters[other + at] && characters[one + at] !== 0) at++;
  return characters[one + at] - characters[other + at];
}

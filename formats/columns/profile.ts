import { ownCopy, quote } from '../../engine/model.js';
import { type Decimal, isNullWord, readBoolean, readNumber } from './numbers.js';
import { QuotedText } from './rows.js';

interface Example {
  readonly line: number;
  readonly text: string;
}

/** Distinct values are counted among this many, and by this much of their text. */
const [MAX_SAMPLED, SAMPLED_LENGTH] = [1000, 80];

/** What the cells of one column could be. */
export class ColumnProfile {
  /** Cells that are not empty, nor a word for null. */
  filled = 0;
  booleans = 0;
  readonly numbers: Record<Decimal, number> = { point: 0, comma: 0 };
  /** The numbers that came as text. */
  numerals = 0;
  /** Whether one of those has a comma or grouped digits. */
  hasOrnateNumeral = false;
  /** The first cell that is a different number under each decimal sign. */
  ambiguous: Example | undefined;
  /** The first cell that is a number under neither. */
  text: Example | undefined;
  hasLongInteger = false;
  /** The `typeof` of all its cells, or "mixed". */
  kind: string | undefined;
  /** The largest of its numbers, without their signs. */
  largest = 0;
  private readonly distinct = new Set<string>();
  private sampled = 0;

  /** Numbers beyond `magnitude` do not count, which tells a latitude's 48.137 from 48,137. */
  constructor(private readonly magnitude: number = Infinity) {}

  add(cell: unknown, line: number): void {
    if (cell === '' || cell === null || cell === undefined || cell instanceof QuotedText) return;
    const kind = Array.isArray(cell) ? 'list' : typeof cell === 'object' ? 'map' : typeof cell;
    this.kind = (this.kind ?? kind) === kind ? kind : 'mixed';
    const text = typeof cell === 'object' ? kind : String(cell);
    if (this.sampled < MAX_SAMPLED) {
      this.sampled++;
      if (!this.distinct.has(text)) this.distinct.add(ownCopy(text.slice(0, SAMPLED_LENGTH)));
    }
    if (readBoolean(text) !== undefined) {
      this.booleans++;
      this.filled++;
      return;
    }
    const asPoint = typeof cell === 'number' ? cell : readNumber(text, 'point');
    const asComma = typeof cell === 'number' || !/[.,]/.test(text) ? asPoint : readNumber(text, 'comma');
    const [isPoint, isComma] = [Math.abs(asPoint) <= this.magnitude, Math.abs(asComma) <= this.magnitude];
    if (!isPoint && !isComma && isNullWord(text)) return;
    this.filled++;
    this.numbers.point += Number(isPoint);
    this.numbers.comma += Number(isComma);
    if (isPoint && isComma && asPoint !== asComma) this.ambiguous ??= { line, text: ownCopy(text) };
    if (isPoint || isComma) {
      this.largest = Math.max(this.largest, Math.abs(isPoint && !text.includes(',') ? asPoint : asComma || asPoint));
      this.numerals += Number(typeof cell === 'string');
      this.hasOrnateNumeral ||= typeof cell === 'string' && Number(text) !== asPoint;
      return;
    }
    this.text ??= { line, text: ownCopy(text.slice(0, 2 * SAMPLED_LENGTH)) };
    this.hasLongInteger ||= /^-?[1-9]\d{15,}$/.test(text);
  }

  get numberCount(): number {
    return Math.max(this.numbers.point, this.numbers.comma);
  }

  get isNumeric(): boolean {
    return this.filled > 0 && this.numberCount === this.filled;
  }

  /** The decimal sign that the cells themselves prove. */
  get provenDecimal(): Decimal | undefined {
    if (this.numbers.point === this.numbers.comma) return undefined;
    return this.numbers.point > this.numbers.comma ? 'point' : 'comma';
  }

  get hasRepeats(): boolean {
    return this.distinct.size < this.sampled;
  }

  isMostlyDistinct(atLeast: number): boolean {
    return this.sampled >= atLeast && this.distinct.size >= 0.9 * this.sampled;
  }

  hasOnly(pattern: RegExp): boolean {
    return this.distinct.size > 0 && [...this.distinct].every((cell) => pattern.test(cell));
  }

  hasSome(pattern: RegExp): boolean {
    return [...this.distinct].some((cell) => pattern.test(cell));
  }

  /** Why a column of mostly numbers is text. */
  get whyText(): string | undefined {
    if (this.numberCount * 2 < this.filled || this.filled === 0) return undefined;
    return this.text ? `line ${this.text.line} has ${quote(this.text.text)}` : 'it mixes ways of writing values';
  }
}

import { quote } from '../../engine/model.js';
import { type Decimal, isNullWord, readBoolean, readNumber } from './numbers.js';
import type { Cell } from './table.js';

interface Example {
  readonly line: number;
  readonly text: string;
}

/** Distinct values are counted up to here. */
const MAX_DISTINCT = 1000;

/** What the cells of one column could be. */
export class ColumnProfile {
  /** Cells that are not empty, nor a word for null. */
  filled = 0;
  booleans = 0;
  readonly numbers: Record<Decimal, number> = { point: 0, comma: 0 };
  /** The first cell that is a different number under each decimal sign. */
  ambiguous: Example | undefined;
  /** The first cell that is a number under neither. */
  text: Example | undefined;
  hasLongInteger = false;
  private readonly distinct = new Set<Cell>();
  private sampled = 0;

  /** Numbers beyond `magnitude` do not count, which tells a latitude's 48.137 from 48,137. */
  constructor(private readonly magnitude: number = Infinity) {}

  add(cell: Cell, line: number): void {
    if (cell === '') return;
    if (this.sampled < MAX_DISTINCT) {
      this.sampled++;
      this.distinct.add(cell);
    }
    if (typeof cell === 'boolean' || (typeof cell === 'string' && readBoolean(cell) !== undefined)) {
      this.booleans++;
      this.filled++;
      return;
    }
    const asPoint = typeof cell === 'number' ? cell : readNumber(cell, 'point');
    const asComma = typeof cell === 'number' || !/[.,]/.test(cell) ? asPoint : readNumber(cell, 'comma');
    const [isPoint, isComma] = [Math.abs(asPoint) <= this.magnitude, Math.abs(asComma) <= this.magnitude];
    const text = String(cell);
    if (!isPoint && !isComma && isNullWord(text)) return;
    this.filled++;
    this.numbers.point += Number(isPoint);
    this.numbers.comma += Number(isComma);
    if (isPoint && isComma && asPoint !== asComma) this.ambiguous ??= { line, text };
    if (isPoint || isComma) return;
    this.text ??= { line, text };
    this.hasLongInteger ||= /^-?[1-9]\d{15,}$/.test(text);
  }

  get numberCount(): number {
    return Math.max(this.numbers.point, this.numbers.comma);
  }

  /** The decimal sign that the cells themselves prove. */
  get provenDecimal(): Decimal | undefined {
    if (this.numbers.point === this.numbers.comma) return undefined;
    return this.numbers.point > this.numbers.comma ? 'point' : 'comma';
  }

  get isMostlyDistinct(): boolean {
    return this.sampled > 1 && this.distinct.size >= 0.9 * this.sampled;
  }

  hasOnly(pattern: RegExp): boolean {
    return this.distinct.size > 0 && [...this.distinct].every((cell) => pattern.test(String(cell)));
  }

  /** Why a column of mostly numbers is text. */
  get whyText(): string | undefined {
    if (this.numberCount * 2 < this.filled || this.filled === 0) return undefined;
    return this.text ? `line ${this.text.line} has ${quote(this.text.text)}` : 'it mixes ways of writing values';
  }
}

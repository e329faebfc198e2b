/** The sign before the decimals. The other one may group thousands. */
export type Decimal = 'point' | 'comma';

const pattern = (decimal: string, group: string): RegExp =>
  new RegExp(
    `^[+-]?(?:(?:0|[1-9]\\d*|[1-9]\\d{0,2}(?:[${group} \u00a0\u202f'’]\\d{3})+)(?:${decimal}\\d*)?|${decimal}\\d+)(?:[eE][+-]?\\d+)?$`,
  );

const PATTERNS: Readonly<Record<Decimal, RegExp>> = { point: pattern('\\.', ','), comma: pattern(',', '.') };
const GROUPING: Readonly<Record<Decimal, RegExp>> = { point: /[^\d.eE+-]/g, comma: /[^\d,eE+-]/g };
/** More than any float has when it is written out in full. */
const MAX_NUMBER_LENGTH = 2000;
const SMALL_INTEGER = /^-?(?:0|[1-9]\d{0,14})$/;

/** NaN unless the text is a number that a float holds. `007` and a 19-digit integer are codes, not numbers. */
export function readNumber(written: string, decimal: Decimal): number {
  if (SMALL_INTEGER.test(written)) return Number(written);
  if (written.length > MAX_NUMBER_LENGTH) return Number.NaN;
  const text = written.replace('\u2212', '-');
  if (!PATTERNS[decimal].test(text)) return Number.NaN;
  const plain = text.replace(GROUPING[decimal], '').replace(',', '.');
  const value = Number(plain);
  return Number.isFinite(value) && (Number.isSafeInteger(value) || !/^[+-]?\d+$/.test(plain)) ? value : Number.NaN;
}

export function readBoolean(text: string): boolean | undefined {
  const lowered = text.length <= 5 ? text.toLowerCase() : '';
  return lowered === 'true' ? true : lowered === 'false' ? false : undefined;
}

/** Words for a missing value, and for infinity, which no property can hold. They count as that only among numbers: in a column of countries, NA is Namibia. */
export function isNullWord(text: string): boolean {
  return /^(?:null|none|nan|na|n\/a|#n\/a|-|[+-]?(?:inf|infinity|∞))$/i.test(text);
}

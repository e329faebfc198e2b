import { quote } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import { addNote, type Contents } from '../records.js';
import { type CellReader, lenientReader, strictReader } from './cells.js';
import { type CellType, squash } from './headers.js';
import { type Decimal, readNumber } from './numbers.js';
import type { ColumnProfile } from './profile.js';
import { QuotedText, type Typing } from './rows.js';
import type { Survey } from './survey.js';

/** Properties that routes are priced by. A stray word among their numbers is an error, not a reason to make them text. */
const MEASURES =
  /^(?:distance|dist|toll|weight|cost|reverse_cost|length|time|travel_time|duration|minutes|km|miles|price|latitude|longitude)$/;

/** Where a format has numbers, digits in quotes under such a name were quoted on purpose. */
const CODES = /(?:ids?|ref|code|zip|phone|tel|name|number|no|nr|key|label|type|class|version|line|route|year|date)$/;

/** One column that becomes a property. */
export interface Candidate {
  readonly header: string;
  /** The property. */
  readonly name: string;
  readonly contents: Contents;
  readonly typing: Typing;
  readonly profile: ColumnProfile;
  /** By --column-type. */
  readonly declared: CellType | undefined;
  /** By its header. */
  readonly written: CellType | undefined;
  readonly isCoordinate: boolean;
}

export interface ColumnType {
  /** For the report. */
  readonly type: string;
  readonly read: CellReader;
}

export function findType(column: Candidate, survey: Survey): ColumnType {
  if (column.declared !== undefined) return strictly(column.declared, column, survey);
  if (column.typing === 'own') return ownType(column, survey);
  return column.typing === 'text' ? tableType(column, survey) : itemType(column, survey);
}

function strictly(type: CellType, column: Candidate, survey: Survey): ColumnType {
  if (type === 'value') return { type: 'any', read: lenientReader('point') };
  const decimal = type === 'number' ? decimalFor(column, survey) : 'point';
  return {
    type: decimal === 'comma' ? `${type}, decimal comma` : type,
    read: strictReader(type, decimal, column.header),
  };
}

function tableType(column: Candidate, survey: Survey): ColumnType {
  const { header, name, written, profile, isCoordinate } = column;
  const { filled, booleans, numberCount } = profile;
  const isMeasure = MEASURES.test(name);
  // Wayline wrote what the graph had, also where a spreadsheet has saved it since.
  if (isMeasure && survey.source.summary.format.startsWith('Wayline') && numberCount > 0 && numberCount < filled)
    return { type: 'number or text', read: lenientReader(decimalFor(column, survey)) };
  const isNumber = isCoordinate || profile.isNumeric || (isMeasure && (numberCount > 0 || filled === 0));
  const inferred =
    name === 'name' ? 'string' : isNumber ? 'number' : filled > 0 && booleans === filled ? 'boolean' : 'string';
  let type = written ?? inferred;
  if (type === 'number' && profile.hasLongInteger && !isMeasure) type = 'string';
  if (type === 'string' && written !== 'string' && name !== 'name' && profile.whyText) {
    const note = `Column ${quote(header)} is text, because ${profile.whyText}. --column-type overrides that.`;
    addNote(survey.source.summary, note);
  }
  return strictly(type, column, survey);
}

/** Wayline quotes all text that could pass for something else, so a column may mix types. */
function ownType(column: Candidate, survey: Survey): ColumnType {
  const { name, written, profile } = column;
  const isMeasure = MEASURES.test(name) && profile.numberCount > 0;
  const hasValues = profile.filled > 0 && (isMeasure || (name !== 'name' && profile.text === undefined));
  const { type, read } = strictly(written ?? (hasValues ? 'value' : 'string'), column, survey);
  // A spreadsheet quotes the numbers that it has given a comma.
  const isNumeral = ({ text }: QuotedText): boolean =>
    isMeasure && text.includes(',') && !Number.isNaN(readNumber(text, 'point'));
  const uniform = profile.isNumeric ? 'number' : profile.booleans === profile.filled ? 'boolean' : 'number or text';
  return {
    type: type === 'any' ? uniform : type,
    read(cell) {
      if (!(cell instanceof QuotedText)) return read(cell);
      return isNumeral(cell) || written === 'duration' ? read(cell.text) : cell.text;
    },
  };
}

/** Values keep their types, except for numbers in quotes that a route may need. */
function itemType(column: Candidate, survey: Survey): ColumnType {
  const { header, name, contents, typing, profile, isCoordinate } = column;
  const isMeasure = isCoordinate || MEASURES.test(name.toLowerCase());
  const isQuantity = profile.isNumeric && !profile.hasOrnateNumeral && !CODES.test(squash(name));
  const mayConvert = typing === 'untyped' || (typing === 'typed' && contents === 'roads');
  const hasGaps = isMeasure && profile.isNumeric && profile.kind === 'mixed' && typing !== 'stored';
  if (hasGaps || (profile.numerals > 0 && (isMeasure || (isQuantity && mayConvert)))) {
    const type = profile.isNumeric ? 'number, read from text' : 'number where its text is one';
    return { type, read: lenientReader(decimalFor(column, survey)) };
  }
  if (typing === 'untyped' && profile.filled > 0 && profile.booleans === profile.filled)
    return { type: 'boolean, read from text', read: lenientReader('point') };
  if (profile.numerals > 0 && isQuantity)
    addNote(
      survey.source.summary,
      `${quote(header)} has numbers in quotes, which stay text. --column-type overrides that.`,
    );
  return { type: profile.kind ?? 'no value', read: (cell) => cell };
}

/** 1.234 may be about one or about a thousand. The column decides, else the other columns, else the delimiter. */
function decimalFor({ header, profile, contents }: Candidate, { source, setting, columns }: Survey): Decimal {
  const { provenDecimal, ambiguous } = profile;
  if (setting.options.decimal !== undefined) return setting.options.decimal;
  if (provenDecimal !== undefined || ambiguous === undefined) return provenDecimal ?? 'point';
  const { delimiter, summary } = source;
  const proven = source.header === undefined ? new Set<Decimal>() : columns[contents].provenDecimals();
  if (proven.size === 1) return [...proven][0];
  if (proven.size === 0 && (delimiter === ',' || (delimiter !== ';' && !ambiguous.text.includes(',')))) return 'point';
  const readings = (['point', 'comma'] as const).map(
    (decimal) => `${readNumber(ambiguous.text, decimal)} (--decimal ${decimal})`,
  );
  throw fileError(
    summary.file,
    `${quote(ambiguous.text)} in column ${quote(header)} may be ${readings.join(' or ')}. Say which.`,
    ambiguous.line,
  );
}

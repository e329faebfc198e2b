import { quote } from '../../engine/model.js';
import { isNullWord, readBoolean } from '../columns/numbers.js';
import { type Given, Headers, type Row, type Typing } from '../columns/rows.js';
import type { Budget } from '../input/budget.js';
import { exactly } from '../json/text.js';
import { addNote, BadRow, type Contents, type FileSummary } from '../records.js';

const ID_BYTES = 64;
/** A `Set` ends here. Repeats that come later are bad rows. */
const MAX_WATCHED_IDS = 2 ** 24 - 1;

/** The rows of GraphML, GEXF and GML, whose nodes and edges give their own ids and ends beside their attributes. */
export class Attributed {
  private readonly headers: Headers;
  /** During the first look. NetworkX writes the key of a parallel edge as its id, so ids may repeat. */
  private roadIds: Set<string> | undefined = new Set();
  private keepsRoadIds = true;

  constructor(
    private readonly summary: FileSummary,
    private readonly budget: Budget,
  ) {
    this.headers = new Headers(budget);
  }

  city(line: number, properties: Record<string, unknown>, given: Given, typing: Typing = 'typed'): Row {
    return this.row('cities', line, properties, given, typing);
  }

  road(line: number, properties: Record<string, unknown>, given: Given, typing: Typing = 'typed'): Row {
    const { roadIds } = this;
    if (given.id !== undefined && roadIds?.has(given.id)) {
      addNote(this.summary, 'Edge ids repeat, so the roads got new ones.');
      this.keepsRoadIds = false;
      this.endLook();
    } else if (given.id !== undefined && roadIds !== undefined && roadIds.size < MAX_WATCHED_IDS) {
      this.budget.heap.take(ID_BYTES + given.id.length);
      roadIds.add(given.id);
    }
    return this.row('roads', line, properties, this.keepsRoadIds ? given : { ...given, id: undefined }, typing);
  }

  /** After the last row. */
  endLook(): void {
    this.roadIds = undefined;
  }

  private row(
    contents: Contents,
    line: number,
    properties: Record<string, unknown>,
    given: Given,
    typing: Typing,
  ): Row {
    const header = this.headers.of(`${contents} ${typing}`, Object.keys(properties), () => ({
      typing,
      contents,
      roles: { id: null, label: null, from: null, to: null },
      firstProperty: 0,
      renamesPosition: true,
    }));
    return { line, header, cells: Object.values(properties), given };
  }
}

export function required(attributes: Readonly<Record<string, string | undefined>>, name: string): string {
  const value = attributes[name];
  if (!value) throw new BadRow('is missing', name, '');
  return value;
}

/** A value whose type XML declares. Undefined for none. */
export function attributeValue(name: string, type: string, text: string, summary: FileSummary): unknown {
  const trimmed = text.trim();
  if (!/^(?:boolean|int|integer|long|short|byte|float|double|bigdecimal|biginteger)$/i.test(type)) return text;
  if (trimmed === '') return undefined;
  if (isNullWord(trimmed)) {
    addNote(summary, `In ${quote(name)}, ${quote(trimmed)} was read as no value.`);
    return undefined;
  }
  if (/^boolean$/i.test(type)) {
    const value = trimmed === '1' || trimmed === '0' ? trimmed === '1' : readBoolean(trimmed);
    if (value === undefined) throw new BadRow('is not true or false', name, text);
    return value;
  }
  if (!/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/.test(trimmed)) throw new BadRow('is not a number', name, text);
  return exactly(trimmed);
}

import type { Budget } from '../input/budget.js';
import type { ColumnRole } from '../options.js';
import { BadRow, type Contents, type FileSummary, type RoadEnd, type RoadRow, type Sink } from '../records.js';

/**
 * How a format's values arrive:
 * - `text`: a table's cells, whose column decides their type;
 * - `own`: Wayline's CSV as it was written, where quotes mark text;
 * - `typed`: with types of their own, though numbers may stand in quotes;
 * - `untyped`: from a format with types, whose writer has called everything text;
 * - `stored`: from a database, where text was meant as text.
 */
export type Typing = 'text' | 'own' | 'typed' | 'untyped' | 'stored';

/** Text in Wayline's own CSV that must not be read as anything else. */
export class QuotedText {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }
}

/** A table's header, or the keys of an item. Rows with the same keys share one. */
export interface Header {
  readonly names: readonly string[];
  readonly typing: Typing;
  readonly contents?: Contents | undefined;
  /** What the format itself fixes. Null means that no column is searched for that role. */
  readonly roles?: Partial<Record<ColumnRole, number | null>>;
  /** The columns from here on are an item's own properties. They may lend a name or a position, but stay as they are. */
  readonly firstProperty?: number;
  /** Its `lat` becomes `latitude` even so. */
  readonly renamesPosition?: boolean;
  readonly keepsNames?: boolean;
}

/** What a format says of a row outside its columns. A column with the same role goes first. */
export interface Given {
  readonly id?: string | undefined;
  readonly labels?: readonly string[] | undefined;
  readonly from?: RoadEnd;
  readonly to?: RoadEnd;
  readonly isTwoWay?: boolean | undefined;
  /** A place on a map, where lines join. */
  readonly junction?: Readonly<Record<string, number>>;
  /** The roads that a drawn line makes. */
  pieces?(road: RoadRow, sink: Sink): RoadRow[];
}

export interface Row {
  readonly line: number;
  /** Absent where the source has one for all. */
  readonly header?: Header;
  readonly cells: readonly unknown[];
  readonly given?: Given | undefined;
  /** Why the row cannot be trusted. */
  readonly fault?: string | undefined;
}

/** Needs no guess: an element as Wayline exports it, or a fault to report. */
export interface ReadyRow {
  readonly line: number;
  readonly contents: Contents;
  add(sink: Sink): void;
}

/** The cities and roads of any file that has columns, keys or attributes. */
export interface RowSource {
  readonly summary: FileSummary;
  readonly budget: Budget;
  readonly header?: Header;
  /** What parts the cells, which hints at the decimal sign. */
  readonly delimiter?: string;
  /** The file's x and y are degrees. It may say so at its end. */
  readonly isGeographic?: boolean | undefined;
  /** A comment calls the graph undirected, which does not say whether each road is listed both ways. */
  readonly isCalledUndirected?: boolean;
  /** For the report, where no column gives a direction. */
  readonly oneWayNote?: string | undefined;
  /** In batches. Each call starts over. */
  rows(): AsyncIterable<readonly (Row | ReadyRow)[]>;
}

const MAX_HEADERS = 4000;
const MAX_SIGNATURE_LENGTH = 2000;

/** Lets items with the same keys share a header, so that they are looked at once. */
export class Headers {
  private readonly known = new Map<string, Header>();

  constructor(private readonly budget: Budget) {}

  /** `form` must tell apart all that `describe` may return for these names. */
  of(form: string, names: readonly string[], describe: () => Omit<Header, 'names'>): Header {
    this.budget.checkColumns(names.length, 'an item');
    const signature = form + JSON.stringify(names);
    const header = this.known.get(signature) ?? { names, keepsNames: true, ...describe() };
    if (this.known.size < MAX_HEADERS && signature.length <= MAX_SIGNATURE_LENGTH) this.known.set(signature, header);
    return header;
  }
}

/** The row that `read` makes, or one that reports why it could not. */
export function rowOrFault<Made>(line: number, read: () => Made): Made | ReadyRow {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof BadRow)) throw error;
    return { line, contents: 'cities', add: (sink) => sink.reject(line, error) };
  }
}

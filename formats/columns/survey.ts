import { ownCopy, WaylineError } from '../../engine/model.js';
import { MAX_COLUMNS } from '../input/budget.js';
import { eachRow } from '../input/pace.js';
import type { Contents } from '../records.js';
import { columnNames } from './headers.js';
import { findLayout, type Layout, type Setting } from './layout.js';
import { MirrorCheck } from './mirror-check.js';
import type { Decimal } from './numbers.js';
import { ColumnProfile } from './profile.js';
import type { Header, ReadyRow, Row, RowSource, Typing } from './rows.js';

const SAMPLED_ENDS = 200;
const PROFILE_BYTES = 1000;

/** The columns of all the cities of a file, or of all its roads. */
export class Columns {
  rowCount = 0;
  /** The format itself gives positions. */
  isPlaced = false;
  /** That of the first row with columns. */
  typing: Typing | undefined;
  readonly profiles = new Map<string, ColumnProfile>();
  /** The first header with each spelling. */
  readonly spellings = new Map<string, string>();
  private proven: Set<Decimal> | undefined;

  /** The decimal signs that whole columns prove. */
  provenDecimals(): ReadonlySet<Decimal> {
    this.proven ??= new Set(
      [...this.profiles.values()].flatMap((each) => (each.isNumeric && each.provenDecimal) || []),
    );
    return this.proven;
  }

  has(...spellings: string[]): boolean {
    return spellings.every((spelling) => this.spellings.has(spelling));
  }

  profile(spelling: string): ColumnProfile | undefined {
    return this.profiles.get(this.spellings.get(spelling) ?? '');
  }
}

export interface Surveyed {
  readonly layout: Layout;
  /** Undefined beyond the columns that are watched. */
  readonly profiles: readonly (ColumnProfile | undefined)[];
}

/** What one look at every row tells. The rows are read again to import them. */
export class Survey {
  readonly columns: Readonly<Record<Contents, Columns>> = { cities: new Columns(), roads: new Columns() };
  /** The first ids that roads name. */
  readonly ends = new Set<string>();
  /** The largest end, while all are JSON's whole numbers from 0; else NaN. */
  largestEnd = -1;
  readonly mirrors = new MirrorCheck();
  private readonly surveyed = new WeakMap<Header, Surveyed | WaylineError>();

  private constructor(
    readonly source: RowSource,
    readonly setting: Setting,
  ) {}

  static async of(source: RowSource, setting: Setting): Promise<Survey> {
    const survey = new Survey(source, setting);
    const only = source.header && survey.lookAt(source.header);
    if (only instanceof WaylineError) throw only;
    const hasOnlyEnds = only?.layout.contents === 'roads' && only.profiles.length === 2 && !source.isCalledUndirected;
    await eachRow(source, (row) => {
      survey.add(row);
      return !hasOnlyEnds || survey.ends.size < SAMPLED_ENDS;
    });
    return survey;
  }

  /** An error where its columns make no city or road. */
  lookAt(header: Header): Surveyed | WaylineError {
    let found = this.surveyed.get(header);
    if (found !== undefined) return found;
    try {
      const layout = findLayout(this.source.header ? this.source.summary.file : 'this item', header, this.setting);
      found = { layout, profiles: this.profilesFor(layout) };
    } catch (error) {
      if (!(error instanceof WaylineError)) throw error;
      found = error;
    }
    this.surveyed.set(header, found);
    return found;
  }

  headerOf(row: Row): Header {
    return row.header ?? (this.source.header as Header);
  }

  private profilesFor({ header, contents, roles }: Layout): (ColumnProfile | undefined)[] {
    const columns = this.columns[contents];
    columns.typing ??= header.typing;
    const seen = new Set<string>();
    return columnNames(header.names).map(({ spelling }, index) => {
      const name = header.names[index];
      const key = seen.has(name) ? `${name}\0${index}` : name;
      seen.add(name);
      if (columns.profiles.has(key) || columns.profiles.size >= MAX_COLUMNS) return columns.profiles.get(key);
      this.source.budget.heap.take(PROFILE_BYTES);
      const profile = new ColumnProfile(index === roles.latitude ? 90 : index === roles.longitude ? 180 : Infinity);
      columns.profiles.set(key, profile);
      if (!columns.spellings.has(spelling)) columns.spellings.set(spelling, key);
      return profile;
    });
  }

  private add(row: Row | ReadyRow): void {
    const found = 'add' in row ? undefined : this.lookAt(this.headerOf(row));
    if ('add' in row || found === undefined || found instanceof WaylineError) {
      this.columns['add' in row ? row.contents : 'cities'].rowCount++;
      return;
    }
    const { layout, profiles } = found;
    const { cells, line, given } = row;
    const { from, to } = layout.roles;
    this.columns[layout.contents].rowCount++;
    for (let index = Math.min(cells.length, profiles.length) - 1; index >= 0; index--) {
      if ((index !== from && index !== to) || layout.lent.has(index)) profiles[index]?.add(cells[index], line);
    }
    this.columns.cities.isPlaced ||= given?.junction !== undefined;
    if (layout.contents === 'cities') return;
    const ends = [cells[from ?? -1] ?? given?.from?.id, cells[to ?? -1] ?? given?.to?.id];
    if (ends.some((end) => typeof end === 'object')) {
      this.largestEnd = Number.NaN;
      return;
    }
    this.mirrors.add(layout.header, cells, String(ends[0]), String(ends[1]), this.source);
    for (const end of given?.pieces ? [] : ends) {
      const isIndex = typeof end === 'number' && Number.isInteger(end) && end >= 0;
      this.largestEnd = Math.max(this.largestEnd, isIndex ? end : Number.NaN);
      if (this.ends.size < SAMPLED_ENDS && String(end).length < 200) this.ends.add(ownCopy(String(end)));
    }
  }
}

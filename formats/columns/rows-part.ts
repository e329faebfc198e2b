import { finish, type Task } from '../../engine/graphs.js';
import { WaylineError } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import { MAX_COLUMNS } from '../input/budget.js';
import { eachRow, paced } from '../input/pace.js';
import { COLUMN_ROLES, optionsFor } from '../options.js';
import { addNote, BadRow, type Company, type Contents, type FileSummary, type Part, type Sink } from '../records.js';
import { CityNames } from './city-names.js';
import { type Convention, findConvention } from './conventions.js';
import { type DirectionRule, findDirectionRule } from './direction.js';
import { columnNames } from './headers.js';
import { chooseIds, type IdChoice } from './ids.js';
import { findLayout, type Layout, listed, type Setting } from './layout.js';
import { planProperties } from './properties.js';
import { type Plan, type RowReader, rowReader } from './row-reader.js';
import type { Header, RowSource } from './rows.js';
import { Survey, type Surveyed } from './survey.js';

/** The one way from any format's rows to cities and roads: roles, ids, types, conventions and direction. */
export async function rowsPart(source: RowSource, setting: Setting): Promise<Part> {
  const survey = await Survey.of(source, setting);
  const { columns, ends } = survey;
  const headersOf = (contents: Contents): readonly string[] | undefined =>
    columns[contents].typing && (source.header?.names ?? [...columns[contents].profiles.keys()]);
  const reader = new SourceReader(survey);
  return {
    summary: source.summary,
    outline: {
      ends,
      cities: headersOf('cities'),
      roads: headersOf('roads'),
      hasCities: columns.cities.rowCount > 0,
      isTable: source.header !== undefined,
    },
    settle: (company) => reader.settle(company),
    readCities: (sink) => reader.read('cities', sink),
    readRoads: (sink) => reader.read('roads', sink),
  };
}

class SourceReader {
  private readonly summary: FileSummary;
  private readonly conventions: Partial<Record<Contents, Convention | undefined>> = {};
  private direction: DirectionRule = {};
  private ids: IdChoice = {};
  private cityNames: CityNames | undefined;
  private readonly plans = new WeakMap<Header, Plan>();
  private readonly described = new Set<string>();

  constructor(private readonly survey: Survey) {
    this.summary = survey.source.summary;
  }

  async settle(company: Company): Promise<void> {
    const { survey, summary } = this;
    this.ids = await chooseIds(survey, company);
    for (const contents of ['cities', 'roads'] as const) {
      const convention = survey.columns[contents].typing && findConvention(survey, contents);
      this.conventions[contents] = convention;
      if (convention?.name && !summary.format.includes(convention.name))
        summary.format = `${convention.name} ${summary.format}`;
      if (convention?.note) addNote(summary, convention.note);
    }
    if (survey.columns.roads.typing) this.direction = findDirectionRule(survey, this.conventions.roads);
    if (this.direction.note) addNote(summary, this.direction.note);
    const { header } = survey.source;
    if (header !== undefined) await paced(this.plan(survey.lookAt(header) as Surveyed));
  }

  async read(wanted: Contents, sink: Sink): Promise<void> {
    const { survey } = this;
    const { source, columns } = survey;
    if (wanted === 'cities' || this.cityNames === undefined)
      this.cityNames = new CityNames(this.ids.indexes, columns.roads.rowCount > 0, source.budget);
    const { cityNames } = this;
    if (columns[wanted].rowCount === 0) return;
    const readers = new WeakMap<Header, RowReader>();
    await eachRow(source, (row) => {
      if ('add' in row) {
        if (row.contents === wanted) sink.row(row.line, () => row.add(sink));
        return;
      }
      const header = survey.headerOf(row);
      const found = survey.lookAt(header);
      if (found instanceof WaylineError && wanted === 'cities') sink.reject(row.line, found);
      if (found instanceof WaylineError || found.layout.contents !== wanted) return;
      if (wanted === 'cities') cityNames.index++;
      let reader = readers.get(header);
      if (reader === undefined) {
        reader = rowReader(finish(this.plan(found)), survey, cityNames);
        readers.set(header, reader);
      }
      const read = reader;
      sink.row(row.line, () => {
        if (this.lacksId(this.plans.get(header)?.layout as Layout))
          throw new BadRow(`no key holds the city's id. Name one with --id-column: ${listed(header.names)}`);
        read(row, sink);
      });
    });
  }

  private lacksId({ header, contents, roles }: Layout): boolean {
    if (contents === 'roads' || roles.id !== undefined || header.roles?.id !== undefined) return false;
    return this.ids.indexes !== 'as ids' && optionsFor(contents, this.survey.setting.options).idColumn !== 'none';
  }

  private *plan(surveyed: Surveyed): Task<Plan> {
    const { header, contents } = surveyed.layout;
    const known = this.plans.get(header);
    if (known !== undefined) return known;
    const layout = this.settled(surveyed.layout);
    if (header === this.survey.source.header && this.lacksId(layout)) {
      const advice = `Name one with --id-column: ${listed(header.names)}.`;
      throw fileError(this.summary.file, `no column holds the cities' ids. ${advice}`);
    }
    const [adjusted, directed] = [this.conventions.roads?.road, this.direction.roads];
    const plan: Plan = {
      layout,
      columns: yield* planProperties(layout, surveyed, this.survey),
      spareId: contents === 'cities' && this.ids.cityColumn !== undefined ? surveyed.layout.roles.id : undefined,
      roads(written) {
        const road = adjusted?.(written) ?? written;
        return directed?.(road) ?? [road];
      },
    };
    this.plans.set(header, plan);
    this.describe(plan);
    return plan;
  }

  /** The layout that the header alone suggests, corrected by what the rows and the other files have shown. */
  private settled(guessed: Layout): Layout {
    const { header, contents } = guessed;
    const { setting } = this.survey;
    const scoped = { ...setting.options, idColumn: `cities:${setting.options.idColumn}` };
    const layout = this.ids.dropsRoadIds
      ? findLayout(this.summary.file, { ...header, contents }, { ...setting, options: scoped })
      : guessed;
    const [roles, lent] = [{ ...layout.roles }, new Set(layout.lent)];
    const spellings = columnNames(header.names).map(({ spelling }) => spelling);
    for (const role of COLUMN_ROLES) {
      const spelling = this.conventions[contents]?.roles?.[role];
      if (spelling === undefined || header.roles?.[role] === null) continue;
      const index = spelling === null ? -1 : spellings.indexOf(spelling);
      roles[role] = index < 0 ? undefined : index;
      if (index >= (header.firstProperty ?? Infinity) && (role === 'name' || !header.renamesPosition)) lent.add(index);
    }
    const idColumn = contents === 'cities' ? header.names.indexOf(this.ids.cityColumn as string) : -1;
    if (idColumn >= 0 && idColumn !== roles.name) lent.add(idColumn);
    if (idColumn >= 0) roles.id = idColumn;
    if (contents === 'cities' && this.ids.indexes === 'as ids') delete roles.id;
    return { header, contents, roles, lent };
  }

  private describe({ layout: { header, contents, roles }, columns }: Plan): void {
    const byIndex = new Map<number, Plan['columns']>();
    for (const column of columns) byIndex.set(column.index, [...(byIndex.get(column.index) ?? []), column]);
    const isOnly = header === this.survey.source.header;
    for (const [index, name] of header.names.entries()) {
      const key = isOnly ? String(index) : `${contents} ${name}`;
      const role = (['id', 'from', 'to', 'label'] as const).find((candidate) => roles[candidate] === index);
      const properties = byIndex.get(index) ?? [];
      const uses = [role ?? [], properties.map((column) => `property ${column.name}`)].flat();
      if (this.described.has(key) || this.described.size >= MAX_COLUMNS || (name === '' && uses.length === 0)) continue;
      const summary = { header: name, use: uses.join(', ') || 'left out', type: properties.at(-1)?.type ?? 'string' };
      this.described.add(key);
      this.summary.columns.push(isOnly ? summary : { ...summary, of: contents });
    }
  }
}

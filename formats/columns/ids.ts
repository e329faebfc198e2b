import { ownCopy, quote, WaylineError } from '../../engine/model.js';
import { eachRow } from '../input/pace.js';
import { optionsFor } from '../options.js';
import { addNote, type Company } from '../records.js';
import { textOf } from './cells.js';
import { findColumn } from './headers.js';
import { codeColumn } from './roles.js';
import type { Row } from './rows.js';
import type { Survey, Surveyed } from './survey.js';

/** Where the roads and the flags overrule the usual choice of ids. */
export interface IdChoice {
  /** The header of the cities' ids. */
  readonly cityColumn?: string;
  /** Roads name cities by their place in the list, from 0. With `as ids`, the cities have no better ones. */
  readonly indexes?: 'as aliases' | 'as ids';
  readonly dropsRoadIds?: boolean;
}

const ID_BYTES = 64;

async function eachOf(
  survey: Survey,
  contents: 'cities' | 'roads',
  visit: (row: Row, surveyed: Surveyed) => unknown,
): Promise<void> {
  await eachRow(survey.source, (row) => {
    const found = 'add' in row ? undefined : survey.lookAt(survey.headerOf(row));
    if ('add' in row || found === undefined || found instanceof WaylineError) return true;
    return found.layout.contents !== contents || visit(row, found);
  });
}

export async function chooseIds(survey: Survey, company: Company): Promise<IdChoice> {
  return { ...(await chooseCityIds(survey, company)), dropsRoadIds: await isMeantForCities(survey, company) };
}

/** The cities' ids are what the roads call them, which may be a code beside a name, or a place in a list. */
async function chooseCityIds(survey: Survey, { ends, cityPartCount }: Company): Promise<IdChoice> {
  const { typing, rowCount } = survey.columns.cities;
  const { summary } = survey.source;
  if (typing === undefined || typing === 'own' || typing === 'stored') return {};
  const isChosen = optionsFor('cities', survey.setting.options).idColumn !== undefined;
  const usual = new Set<string>();
  /** By header; null once two cities have the same end in it. */
  const found = new Map<string, Set<string> | null>();
  let first: Surveyed | undefined;
  await eachOf(survey, 'cities', ({ cells, given }, surveyed) => {
    first ??= surveyed;
    if (ends.size === 0 || cityPartCount > 1) return false;
    const { header, roles } = surveyed.layout;
    for (const id of [textOf(cells[roles.id ?? -1]), given?.id ?? '']) if (ends.has(id)) usual.add(id);
    for (const [index, cell] of cells.entries()) {
      const [name, text] = [header.names[index], typeof cell === 'object' ? '' : String(cell)];
      if (!ends.has(text) || name === undefined || found.get(name) === null) continue;
      found.set(name, found.get(name)?.has(text) ? null : (found.get(name) ?? new Set()).add(text));
    }
    return 2 * usual.size <= ends.size;
  });
  if (first === undefined || 2 * usual.size > ends.size) return {};
  const { header, roles } = first.layout;
  const hasNoId = roles.id === undefined && header.roles?.id === undefined;
  const namesRepeat =
    roles.id !== undefined && roles.id === roles.name && first.profiles[roles.id]?.hasRepeats === true;

  const [best] = [...found]
    .filter(([, hits]) => 2 * (hits?.size ?? 0) > ends.size)
    .sort(([, a], [, b]) => (b?.size ?? 0) - (a?.size ?? 0));
  const areIndexes = survey.source.header === undefined && survey.largestEnd >= 0 && survey.largestEnd < rowCount;
  if (areIndexes && usual.size === 0 && (best === undefined || ends.has('0'))) {
    addNote(summary, 'Its roads name cities by their place in the list, from 0.');
    return { indexes: hasNoId || namesRepeat ? 'as ids' : 'as aliases' };
  }
  if (isChosen) return {};
  const code = header.names[codeColumn(header.names) ?? -1];
  const cityColumn = best?.[0] ?? (namesRepeat ? code : undefined);
  if (cityColumn === undefined) return {};
  const reason = best === undefined ? 'names repeat' : 'the roads name them by it';
  addNote(summary, `The cities' ids are in ${quote(cityColumn)}, because ${reason}. --id-column overrides that.`);
  return { cityColumn };
}

/** --id-column serves a file of cities, and what it finds in this table of roads cannot be their ids. */
async function isMeantForCities(survey: Survey, { cityHeaders }: Company): Promise<boolean> {
  const { idColumn } = survey.setting.options;
  const { header, summary, budget } = survey.source;
  if (idColumn === undefined || header === undefined || findColumn(header.names, idColumn) === undefined) return false;
  if (!cityHeaders.some((names) => findColumn(names, idColumn) !== undefined)) return false;
  const seen = new Set<string>();
  let isUnfit = false;
  await eachOf(survey, 'roads', ({ cells }, { layout: { roles } }) => {
    const id = textOf(cells[roles.id ?? -1] ?? '');
    isUnfit = seen.has(id) || roles.id === roles.from || roles.id === roles.to;
    budget.heap.take(ID_BYTES + 2 * id.length);
    if (id !== '' && seen.size < 2 ** 24) seen.add(ownCopy(id));
    return !isUnfit;
  });
  if (isUnfit)
    addNote(summary, '--id-column was taken for the cities alone, since that column does not tell these roads apart.');
  return isUnfit;
}

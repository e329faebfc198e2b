import { limitFlag, quote } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import { COLUMN_ROLES, type ColumnRole, type ImportOptions, optionsFor } from '../options.js';
import type { Contents } from '../records.js';
import { endColumns, hintedColumns, type Pair } from './ends.js';
import { findColumn } from './headers.js';
import { captionColumn, codeColumn, hasPosition, markedColumn, namesRoles, spelledColumn } from './roles.js';
import type { Header } from './rows.js';

/** Which column is what. */
export interface Layout {
  readonly header: Header;
  readonly contents: Contents;
  readonly roles: Partial<Record<ColumnRole, number>>;
  /** Columns that have a role, and stay properties under their own names too. */
  readonly lent: ReadonlySet<number>;
}

/** What the user has said, as it bears on one file. */
export interface Setting {
  readonly options: ImportOptions;
  /** What the file holds. */
  readonly stated: Contents | undefined;
  /** The flags may be meant for another file. */
  readonly hasCompany: boolean;
}

/** Also once another program has saved it. */
export const isOwnTable = ({ names, typing, roles }: Header): boolean =>
  typing === 'own' ||
  (typing === 'text' && roles === undefined && (names.includes('_label') || names.includes('_labels')));

function chosenColumn(names: readonly string[], role: ColumnRole, options: ImportOptions): number | undefined {
  const name = options[`${role}Column`];
  return name === undefined ? undefined : findColumn(names, name);
}

function guessContents(names: readonly string[], { options, hasCompany }: Setting): Contents {
  // MongoDB gives every document an `_id`.
  const isOfMongo = names.includes('_id') && !names.includes('_labels') && endColumns(names, 'usual').length > 0;
  if (markedColumn(names, 'id') !== undefined && markedColumn(names, 'from') === undefined && !isOfMongo)
    return 'cities';
  const named = namesRoles(names);
  const ends = (['from', 'to'] as const).map((role) => chosenColumn(names, role, optionsFor('roads', options)));
  const isOfCity = (role: ColumnRole): boolean => ends.includes(spelledColumn(names, role, 'cities') ?? -1);
  const isMeantForOther =
    hasCompany && named === 'cities' && (['name', 'latitude', 'longitude'] as const).some(isOfCity);
  if (named === 'roads' || (!ends.includes(undefined) && !isMeantForOther)) return 'roads';
  if (hintedColumns(names, 'from').length > 0 && hintedColumns(names, 'to').length > 0 && !hasPosition(names))
    return 'roads';
  return named ?? (chosenColumn(names, 'id', optionsFor('cities', options)) === undefined ? 'roads' : 'cities');
}

export function findLayout(file: string, header: Header, setting: Setting): Layout {
  const { names, roles: fixed = {}, firstProperty = names.length } = header;
  const outer = firstProperty < names.length ? names.slice(0, firstProperty) : names;
  const contents = header.contents ?? setting.stated ?? guessContents(outer, setting);
  const options = optionsFor(contents, setting.options);
  const chosen = new Map(COLUMN_ROLES.map((role) => [role, chosenColumn(names, role, options)]));

  const roles: Layout['roles'] = {};
  if (contents === 'roads') {
    const [from, to] = [chosen.get('from'), chosen.get('to')];
    const pairs = fixed.from === undefined ? endColumns(outer, 'any') : [];
    const fitting = pairs.filter((pair) => (from ?? pair[0]) === pair[0] && (to ?? pair[1]) === pair[1]);
    const [pair] = fitting.length === 1 ? fitting : pairs.length === 1 ? pairs : [];
    [roles.from, roles.to] = [from ?? fixed.from ?? pair?.[0], to ?? fixed.to ?? pair?.[1]];
    if (fixed.from !== null && (roles.from === undefined || roles.to === undefined || roles.from === roles.to))
      throw endsUnclear(file, names, pairs, options);
  }
  const isMarked = markedColumn(outer, contents === 'roads' ? 'from' : 'id') !== undefined;
  const guessesNothing = isOwnTable(header) || header.typing === 'stored';
  const guess = (role: ColumnRole): number | undefined => {
    if (fixed[role] !== undefined) return fixed[role] ?? undefined;
    if (role !== 'id' && role !== 'label') return guessesNothing ? undefined : spelledColumn(names, role, contents);
    const arangoKey = role === 'id' && outer.includes('_key') ? outer.indexOf('_key') : undefined;
    // Where a format marks its roles, a column merely named "id" or "label" is a property.
    const spelled = isMarked || guessesNothing ? undefined : spelledColumn(outer, role, contents);
    return markedColumn(outer, role) ?? arangoKey ?? spelled;
  };
  for (const role of COLUMN_ROLES) {
    if (role === 'from' || role === 'to' || options[`${role}Column`] === 'none') continue;
    if (contents === 'roads' && role !== 'id' && role !== 'label') continue;
    const guessed = guess(role);
    const isTaken =
      guessed !== undefined &&
      (Object.values(roles).includes(guessed) ||
        [...chosen].some(([other, index]) => other !== role && index === guessed && isFor(other, contents)));
    roles[role] = chosen.get(role) ?? (isTaken && role !== 'name' ? undefined : guessed);
  }
  const lent = new Set<number>();
  if (contents === 'cities') {
    if (roles.id === undefined && options.idColumn !== 'none' && fixed.id === undefined)
      roles.id = roles.name ?? findColumn(outer, 'city') ?? codeColumn(outer);
    const caption = roles.name === undefined && !guessesNothing && !options.nameColumn && captionColumn(names);
    if (typeof caption === 'number' && !Object.values(roles).includes(caption)) {
      roles.name = caption;
      lent.add(caption);
    }
  }
  for (const role of COLUMN_ROLES) {
    const isRenamed = header.renamesPosition && (role === 'latitude' || role === 'longitude');
    if ((roles[role] ?? -1) >= firstProperty && !isRenamed) lent.add(roles[role] as number);
  }
  return { header, contents, roles, lent };
}

function isFor(role: ColumnRole, contents: Contents): boolean {
  return role === 'id' || role === 'label' || (role === 'from' || role === 'to') === (contents === 'roads');
}

export const listed = (headers: readonly string[]): string =>
  headers.filter(Boolean).slice(0, 40).map(quote).join(', ');

function endsUnclear(file: string, headers: readonly string[], pairs: readonly Pair[], options: ImportOptions): Error {
  const lines = (['from', 'to'] as const).map((role, side) => {
    const [flag, given] = [limitFlag(`${role}Column`), options[`${role}Column`]];
    if (given !== undefined && findColumn(headers, given) === undefined)
      return `  ${flag}: there is no column ${quote(given)}, only ${listed(headers)}`;
    const candidates = pairs.length > 0 ? pairs.map((pair) => headers[pair[side]]) : hintedColumns(headers, role);
    return `  ${flag}: ${listed(candidates.length > 0 ? [...new Set(candidates)] : headers)}`;
  });
  const others =
    'If the first line is data, use --header-line 0. If the file holds cities, use --cities and --id-column.';
  return fileError(
    file,
    `it is not clear which columns hold the roads' two ends. Choose them from these candidates:\n${lines.join('\n')}\n${others}`,
  );
}

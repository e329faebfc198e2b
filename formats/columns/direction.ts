import { returnRoadId, writeKey } from '../../engine/graphs.js';
import { quote } from '../../engine/model.js';
import { BadRow, type RoadRow } from '../records.js';
import type { Convention } from './conventions.js';
import { squash } from './headers.js';
import { ONE_WAY_SPELLINGS } from './mirror-check.js';
import type { Columns, Survey } from './survey.js';

/** How a file's columns say which way its roads run. */
export interface DirectionRule {
  readonly note?: string | undefined;
  /** The roads that a row stands for. */
  roads?(road: RoadRow): RoadRow[];
}

type Way = 'forward' | 'backward' | 'both' | 'closed';
type Vocabulary = readonly (readonly [RegExp, Way])[];

const [YES, NO] = [/^(?:true|yes|y|t|1(?:\.0)?)$/i, /^(?:false|no|n|f|0(?:\.0)?)$/i];
const YES_IS_BOTH: Vocabulary = [
  [YES, 'both'],
  [NO, 'forward'],
];
const YES_IS_FORWARD: Vocabulary = [
  [YES, 'forward'],
  [NO, 'both'],
  [/^(?:-1(?:\.0)?|reversed?)$/i, 'backward'],
  [/^(?:reversible|alternating|both|unknown)$/i, 'both'],
];
/** Geofabrik's and ArcGIS's letters: from the start, towards the start, both, and none. */
const LETTERS: Vocabulary = [
  [/^FT?$/i, 'forward'],
  [/^TF?$/i, 'backward'],
  [/^B$/i, 'both'],
  [/^N$/i, 'closed'],
];
const GEPHI_TYPES: Vocabulary = [
  [/^(?:undirected|mutual)$/i, 'both'],
  [/^directed$/i, 'forward'],
];

const WORDS: Vocabulary = [
  [/^(?:both|two.?way|bidirectional)$/i, 'both'],
  [/^(?:forwards?|one.?way)$/i, 'forward'],
  [/^(?:backwards?|reverse)$/i, 'backward'],
];

const wayOf = (vocabulary: Vocabulary, text: string): Way | undefined =>
  vocabulary.find(([pattern]) => pattern.test(text))?.[1];

/** The name of a property, however it is spelled. */
function nameIn({ properties }: RoadRow, spelling: string): string | undefined {
  return Object.hasOwn(properties, spelling)
    ? spelling
    : Object.keys(properties).find((name) => squash(name) === spelling);
}

function textIn(road: RoadRow, spelling: string): string {
  const value = road.properties[nameIn(road, spelling) ?? ''] ?? '';
  return typeof value === 'object' ? JSON.stringify(value) : String(value).trim();
}

const turned = (road: RoadRow): RoadRow => ({ ...road, from: road.to, to: road.from, line: road.line?.toReversed() });

export function findDirectionRule(survey: Survey, convention: Convention | undefined): DirectionRule {
  const { source, mirrors } = survey;
  const columns = survey.columns.roads;
  const rule = reverseColumns(columns) ?? directionColumn(survey, convention);
  if (convention?.isDump) {
    const isWorthANote = rule !== undefined && convention.name !== 'Wayline';
    const note = 'Each road runs as the database had it. A column on direction was kept only as a property.';
    return isWorthANote ? { note } : {};
  }
  if (rule !== undefined || !source.isCalledUndirected) return rule ?? { note: source.oneWayNote };
  if (mirrors.listsBothWays(() => true))
    return { note: 'Its header calls the graph undirected, and it lists each road both ways, so none was added.' };
  return {
    note: 'Its header calls the graph undirected, so each row gives a road each way. --one-way overrides that.',
    roads: (road) => [{ ...road, isTwoWay: true }],
  };
}

function directionColumn(survey: Survey, convention: Convention | undefined): DirectionRule | undefined {
  const columns = survey.columns.roads;
  const first = (...spellings: string[]): string | undefined =>
    spellings.find((spelling) => (columns.profile(spelling)?.filled ?? 0) > 0);
  // A table's column of direction is no property, and neither is the key that mutations take.
  const isTaken = (spelling: string): boolean =>
    columns.typing === 'text' || columns.spellings.get(spelling) === 'twoWay';
  const named = (spelling: string): string => quote(columns.spellings.get(spelling));

  if (!convention?.listsBothWays) {
    if (columns.profile('type')?.hasOnly(/^(?:(?:un)?directed|mutual)$/i)) {
      const note = 'A row of the Type Undirected gives a road each way.';
      return { note, roads: byColumn('type', GEPHI_TYPES, isTaken('type')) };
    }
    const twoWay = ['twoway', 'bidirectional'].find((each) => columns.has(each)) ?? first('undirected', 'bothways');
    if (twoWay !== undefined) {
      const note = `A row whose ${named(twoWay)} is true gives a road each way.`;
      return { note, roads: byColumn(twoWay, YES_IS_BOTH, isTaken(twoWay)) };
    }
    const direction = columns.profile('direction');
    if (
      direction?.hasSome(WORDS[0][0]) &&
      direction.hasOnly(new RegExp(WORDS.map(([{ source }]) => source).join('|'), 'i'))
    ) {
      const note = `A row whose ${named('direction')} is both gives a road each way, and backward one against the row.`;
      return { note, roads: byColumn('direction', WORDS, false) };
    }
    const directed = first('directed', 'isdirected');
    if (directed !== undefined) {
      const note = `A row whose ${named(directed)} is false gives a road each way.`;
      return { note, roads: byColumn(directed, YES_IS_FORWARD, false) };
    }
  }
  const oneWay = first(...ONE_WAY_SPELLINGS);
  if (oneWay === undefined) return undefined;
  const hasLetters = columns.profile(oneWay)?.hasSome(/^(?:B|FT|TF)$/i) || columns.has('fclass');
  const vocabulary = hasLetters ? [...LETTERS, ...YES_IS_FORWARD] : YES_IS_FORWARD;
  const isTwoWay = (value: string): boolean => value === '' || wayOf(vocabulary, value) === 'both';
  if (convention?.listsBothWays || survey.mirrors.listsBothWays(isTwoWay))
    return { note: `It lists each two-way road both ways, so ${named(oneWay)} adds none.` };
  const meanings = hasLetters
    ? 'B gives a road each way, T or TF one against the row, and N none'
    : 'no gives a road each way, and -1 one against the row';
  // As on OpenStreetMap, where only the exception is tagged.
  const unsaid = (road: RoadRow): Way =>
    /^(?:roundabout|circular)$/.test(textIn(road, 'junction')) || textIn(road, 'highway') === 'motorway'
      ? 'forward'
      : 'both';
  return {
    note: `In ${named(oneWay)}, ${meanings}. Without a value a road runs both ways, unless it is a roundabout or a motorway. --one-way adds no road back.`,
    roads: byColumn(oneWay, vocabulary, false, unsaid),
  };
}

/** Where the column is empty, `unsaid` decides, or else the format. */
function byColumn(
  spelling: string,
  vocabulary: Vocabulary,
  isTaken: boolean,
  unsaid?: (road: RoadRow) => Way,
): (road: RoadRow) => RoadRow[] {
  return (road) => {
    const [name, text] = [nameIn(road, spelling), textIn(road, spelling)];
    if (isTaken && name !== undefined) delete road.properties[name];
    if (text === '') return [unsaid === undefined ? road : { ...road, isTwoWay: unsaid(road) === 'both' }];
    const way = wayOf(vocabulary, text);
    if (way === undefined) throw new BadRow('is no direction, such as yes or no', name, text);
    return way === 'closed' ? [] : [{ ...(way === 'backward' ? turned(road) : road), isTwoWay: way === 'both' }];
  };
}

/** pgRouting's `reverse_cost`, and any other column that is so named after a second one. */
function reverseColumns(columns: Columns): DirectionRule | undefined {
  const stems = [...columns.spellings.keys()].filter((stem) => stem !== '' && columns.has(`reverse${stem}`));
  const lead = stems.includes('cost') ? 'cost' : stems.find((stem) => columns.profile(`reverse${stem}`)?.isNumeric);
  if (lead === undefined) return undefined;
  const named = (spelling: string): string => quote(columns.spellings.get(spelling));
  const pairs = stems.slice(0, 10).map((stem) => `${named(`reverse${stem}`)} as ${named(stem)}`);
  const isStem = new Set(stems);
  const roads = (road: RoadRow): RoadRow[] => {
    const [forward, back]: Record<string, unknown>[] = [{}, {}];
    const spellings = new Map(Object.keys(road.properties).map((name) => [squash(name), name]));
    const nameOf = (stem: string, reverseName: string): string =>
      stem === 'cost' ? stem : (spellings.get(stem) ?? reverseName.replace(/^reverse[\W_]*/i, ''));
    const costs: unknown[] = [];
    for (const [name, value] of Object.entries(road.properties)) {
      const spelling = squash(name);
      const stem = spelling.startsWith('reverse') ? spelling.slice('reverse'.length) : '';
      if (isStem.has(stem)) writeKey(back, nameOf(stem, name), value);
      else writeKey(forward, spelling === 'cost' ? spelling : name, value);
      if (!isStem.has(stem) && !isStem.has(spelling)) writeKey(back, name, value);
      if (spelling === lead || stem === lead) costs[stem === lead ? 1 : 0] = value;
    }
    if (typeof costs[0] !== 'number') throw new BadRow('is not a number', columns.spellings.get(lead), costs[0] ?? '');
    if (typeof (costs[1] ?? 0) !== 'number')
      throw new BadRow('is not a number', columns.spellings.get(`reverse${lead}`), costs[1]);
    const both = [
      { ...road, properties: forward, isTwoWay: false },
      { ...turned(road), id: returnRoadId(road.id), properties: back, isTwoWay: false },
    ];
    return both.filter((_, side) => typeof costs[side] === 'number' && (costs[side] as number) >= 0);
  };
  return {
    note: `Each row gives a road, and one back with ${pairs.join(', ')}. A negative ${named(lead)} means no road that way.`,
    roads,
  };
}

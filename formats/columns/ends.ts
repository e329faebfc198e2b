import { columnNames, isTelling, squash } from './headers.js';

export type Pair = [from: number, to: number];

/** How far the search goes: the usual spellings, any that speak of a place, or any two that mirror each other. */
export type Reach = 'usual' | 'places' | 'any';

const USUAL_WORDS = [
  ['from', 'to'],
  ['source', 'target'],
  ['source', 'destination'],
  ['origin', 'destination'],
  ['origin', 'dest'],
  ['src', 'dst'],
  ['src', 'dest'],
  ['u', 'v'],
  ['start', 'end'],
  ['tail', 'head'],
];
/** Endings of the two end columns, the most telling first. */
const USUAL_ENDINGS = [
  /^(?:|id|nodeid|cityid|vertexid|key)$/,
  /^(?:node|city|vertex|code|stop|stopid|station|stationid|airport|airportid|place)$/,
  /^name$/,
];
const USUAL_NUMBERED = /^(?:node|city|id|vertex)$/;

// biome-ignore format: a word list
const RARER_WORDS = [
  ['orig', 'dest'], ['init', 'term'], ['departure', 'arrival'], ['departure', 'destination'], ['dep', 'arr'],
  ['start', 'finish'], ['start', 'destination'], ['source', 'dest'], ['von', 'nach'],
];
const SIGNS = [
  ['1', '2'],
  ['a', 'b'],
];
const PLACE =
  /(?:node|city|town|vertex|stop|station|airport|port|place|point|junction|location|site|iata|icao)(?:id|code|name|no)?$/;
/** What else comes in twos. */
const NO_END = /^[xyz]$|time|date|day|year|hour|lat|lon|lng|coord|country|state|region|county|cost|price|length|line$/;

type Joiner = (stem: string, word: string) => string;
const [BEFORE, AFTER]: Joiner[] = [(stem, word) => word + stem, (stem, word) => stem + word];

/** Columns that differ only in one of the pairs of words, and whose common stem fits. */
function mirrored(
  names: readonly string[],
  words: readonly string[][],
  join: Joiner,
  fits: (stem: string) => boolean,
): Pair[] {
  let firstOf: Map<string, number> | undefined;
  const pairs: Pair[] = [];
  for (const [index, name] of names.entries()) {
    for (const [first, second] of words) {
      if (!isTelling(name) || !(join === BEFORE ? name.startsWith(first) : name.endsWith(first))) continue;
      const stem = join === BEFORE ? name.slice(first.length) : name.slice(0, -first.length);
      if (!fits(stem)) continue;
      firstOf ??= new Map(names.map((each, at): [string, number] => [each, at]).reverse());
      const partner = firstOf.get(join(stem, second));
      if (partner !== undefined) pairs.push([index, partner]);
    }
  }
  return pairs;
}

function usualPairs(names: readonly string[]): Pair[] {
  // OSMnx keeps other columns named from and to beside its own.
  if (['u', 'v', 'key'].every((name) => names.includes(name))) return [[names.indexOf('u'), names.indexOf('v')]];
  for (const ending of USUAL_ENDINGS) {
    const pairs = mirrored(names, USUAL_WORDS, BEFORE, (stem) => ending.test(stem));
    // Beside another pair, start and end are more likely times.
    const telling = pairs.filter(([index]) => names[index] !== 'start');
    if (pairs.length > 0) return telling.length > 0 ? telling : pairs;
  }
  return mirrored(names, SIGNS, AFTER, (stem) => USUAL_NUMBERED.test(stem));
}

function rarerPairs(names: readonly string[], fits: (stem: string) => boolean): Pair[] {
  const words = [...USUAL_WORDS.filter(([first]) => first !== 'u'), ...RARER_WORDS, ...SIGNS];
  const pairs = [BEFORE, AFTER].flatMap((join) => mirrored(names, words, join, fits));
  const distinct = [...new Map(pairs.map((pair) => [pair.join(), pair])).values()];
  const ofIds = distinct.filter(([from]) => /id/.test(names[from]));
  return ofIds.length > 0 ? ofIds : distinct;
}

/** The best pairs of columns for a road's two ends. More than one means that the choice is the user's. */
export function endColumns(headers: readonly string[], reach: Reach): Pair[] {
  const columns = columnNames(headers);
  const [from, to] = ['from', 'to'].map((role) => columns.findIndex(({ mark }) => mark === role));
  if (from >= 0 && to >= 0) return [[from, to]];
  const names = columns.map(({ spelling }) => spelling);
  const isWorded = (stem: string): boolean => stem === '' || /^(?:id|code|v|n)$/.test(stem);
  const searches = [
    () => usualPairs(names),
    () =>
      headers.some((header) => header.includes(':'))
        ? usualPairs(headers.map((header) => squash(header.replace(/:.*/s, ''))))
        : [],
    () => (reach === 'usual' ? [] : rarerPairs(names, (stem) => PLACE.test(stem))),
    // Bare numbers are the values of a row without a header.
    () =>
      reach === 'any'
        ? rarerPairs(names, (stem) => isWorded(stem) || (/^\p{L}+$/u.test(stem) && !NO_END.test(stem))).filter(
            ([index]) => names[index] !== '1',
          )
        : [],
  ];
  for (const search of searches) {
    const pairs = search();
    if (pairs.length > 0) return pairs;
  }
  return [];
}

/** Columns whose names only hint at an end. */
export function hintedColumns(headers: readonly string[], role: 'from' | 'to'): string[] {
  const words = USUAL_WORDS.map((pair) => pair[role === 'from' ? 0 : 1]);
  return headers.filter(isTelling).filter((header) =>
    header
      .toLowerCase()
      .split(/[^a-z]+/)
      .some((word) => words.includes(word)),
  );
}

import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Dialect } from './ast.js';
import { finish } from './finish.js';
import { isDashedEdge } from './tokenize.js';

const OPAQUE =
  /'[^'\\]*(?:\\[\s\S][^'\\]*)*'?|"[^"\\]*(?:\\[\s\S][^"\\]*)*"?|`[^`]*`?|\/\/[^\n\r]*|\/\*[\s\S]*?(?:\*\/|$)|--/g;

/** Patterns on the skeleton, in which single spaces stand for all white space. The first that matches decides. */
const SIGNS: readonly (readonly [Dialect, RegExp])[] = [
  ['AQL', /\b(?:(?:OUT|IN)BOUND|ANY) (?:K_SHORTEST_PATHS|ALL_SHORTEST_PATHS|SHORTEST_PATH|K_PATHS)\b/],
  ['CYPHER', /- ?\[ ?\w* ?(?:(?:\| ?:?|:) ?\w+\b ?){0,50}\*/],
  [
    'GQL',
    /\b(?:ALL|ANY) (?:SHORTEST|CHEAPEST)\b|\b(?:SHORTEST|CHEAPEST) [\d$(]|\bINSERT ?\(|\b(?:CREATE|DROP) (?:PROPERTY )?GRAPH\b/,
  ],
  [
    'AQL',
    /^(?!.*\b(?:MATCH|AS|ORDER BY)\b)(?:(?:(?:LET|WITH) .*)?\bFOR\b|(?:LET|RETURN)\b.*(?:==|@|&&|\[\*|\bDOCUMENT ?\())/,
  ],
  ['CYPHER', /--|\b(?:CREATE|MERGE|UNWIND)\b|(?<!STARTS |ENDS )\bWITH\b(?! ORDINALITY| OFFSET)|\| ?:/],
];

const BLANKINGS: readonly (readonly [RegExp, string])[] = [
  [/\s+/g, ' '],
  [/[^ -~]/g, 'X'],
  [/([.$:])[A-Z_]\w*/g, '$1X'],
  [/([{,] ?)\w+ ?:/g, '$1X:'],
];

/** GQL unless the text has something that only another dialect has. */
export function* dialectOf(source: string): Task<Dialect> {
  const text = yield* skeleton(source);
  for (const [dialect, sign] of SIGNS) {
    yield;
    if (sign.test(text)) return dialect;
  }
  return 'GQL';
}

/** As `dialectOf`, without pauses. */
export function detectDialect(source: string): Dialect {
  return finish(dialectOf(source));
}

/** The text in capitals, without comments, and with strings, property names and map keys blanked. */
function* skeleton(source: string): Task<string> {
  let text = '';
  let copied = 0;
  let steps = 0;
  OPAQUE.lastIndex = 0;
  for (let match = OPAQUE.exec(source); match !== null; match = OPAQUE.exec(source)) {
    if (++steps % STEPS_PER_PAUSE === 0) {
      // Other texts use the pattern during a pause.
      const { lastIndex } = OPAQUE;
      yield;
      OPAQUE.lastIndex = lastIndex;
    }
    if (match[0] === '--') {
      if (isDashedEdge(source, match.index)) continue;
      const lineEnd = /[\n\r]|$/g;
      lineEnd.lastIndex = match.index;
      OPAQUE.lastIndex = lineEnd.exec(source)?.index ?? source.length;
    }
    text += source.slice(copied, match.index) + ('-/'.includes(match[0][0]) ? ' ' : 'X');
    copied = OPAQUE.lastIndex;
  }
  text = (text + source.slice(copied)).toUpperCase();
  for (const [pattern, blank] of BLANKINGS) {
    yield;
    text = text.replace(pattern, blank);
  }
  return text.trim();
}

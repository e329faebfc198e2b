import { finish, STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Dialect } from './ast.js';
import { isDashedEdge } from './tokenize.js';

const OPAQUE =
  /'[^'\\]*(?:\\[\s\S][^'\\]*)*'?|"[^"\\]*(?:\\[\s\S][^"\\]*)*"?|`[^`]*`?|\/\/[^\n\r]*|\/\*[\s\S]*?(?:\*\/|$)|--/g;

// Patterns on the skeleton, in which single spaces stand for all white space.

/** Most keywords may also be names, and are where an operand is due. */
const NO_OPERAND_DUE =
  /(?<!\b(?:STARTS|ENDS|AS|RETURN|WHERE|FILTER|AND|X?OR|NOT|BY|LET|FOR|IN|DISTINCT|CASE|WHEN|THEN|ELSE|SET|DELETE|USE|COST|CONTAINS|SORT|INTO|KEEP|PRUNE) |[,([=<>!+/|&?:-] ?)/;
const clause = (start: RegExp): RegExp => new RegExp(`\\b(?=${start.source})${NO_OPERAND_DUE.source}`);

const AQL_SEARCH = /\b(?:(?:OUT|IN)BOUND|ANY) (?:K_SHORTEST_PATHS|ALL_SHORTEST_PATHS|SHORTEST_PATH|K_PATHS)\b/;
const AQL_STATEMENT =
  /^(?!.*\b(?:MATCH|AS|ORDER BY)\b)(?:(?:(?:LET|WITH) .*)?\bFOR\b|(?:LET|RETURN)\b.*(?:==|!~|@|&&|\[\*|\bDOCUMENT ?\(|\( ?(?:FOR|LET|RETURN) \w))/;
const EXPANSION = /- ?\[ ?\w* ?(?:(?:\| ?:?|:) ?\w+\b ?){0,50}\*/;
const EXPANSION_OF_LABELS = /-\[ ?\w* ?: ?(?:(?:[!%()&|:]|(?!COST\b|WHERE\b)\w+\b(?! \w)) ?){1,100}\*/;
const CYPHER_PATH = /--|\b(?:SHORTESTPATH|ALLSHORTESTPATHS) ?\(/;
const CYPHER_CLAUSE = clause(
  /(?:WITH|UNWIND)(?: (?!(?:ORDINALITY|OFFSET|AS|IS|IN|AND|OR)\b)[\w$]| ?[*([{])|CREATE ?\(/,
);
const CYPHER_WORD = /\b(?:CREATE|MERGE|UNWIND)\b|(?<!STARTS |ENDS )\bWITH\b(?! ORDINALITY| OFFSET)|\| ?:/;
const GQL_WRITE = /\bINSERT ?\(|\b(?:CREATE|DROP) (?:PROPERTY )?GRAPH\b/;
const SELECTOR = /\b(?:ALL|ANY) (?:SHORTEST|CHEAPEST)\b|\b(?:SHORTEST|CHEAPEST) [\d$(]/;
const GQL_COMBINATION = clause(
  /(?:NEXT|EXCEPT|INTERSECT|OTHERWISE) (?:ALL |DISTINCT )?(?:MATCH|OPTIONAL|RETURN|FOR|LET|FILTER|CALL|YIELD|MERGE)\b/,
);
const GQL_CLAUSE = clause(/LET \w+ ?=|FOR \w+ IN\b|FILTER [\w(]/);
const SHORT_EDGE = /\) ?(?:->|<-) ?[(+*{]/;
/** What GQL and Cypher have, and AQL does not. */
const NESTING = /\b(?:CALL|EXISTS|COUNT|COLLECT|VALUE) ?\{|\bCALL ?\([\w ,*]*\) ?\{|\bMERGE ?\( ?(?:\w* ?:|\w+ ?\{)/;
const UNION = clause(/UNION (?:ALL |DISTINCT )?(?:RETURN|FOR|LET)\b/);
const RETURN_BEFORE = /^(?=(.*?\bRETURN\b))\1.* (?:NEXT|EXCEPT|INTERSECT|OTHERWISE) /;
const MERGE = /\bMERGE ?\(/;

/** The first that matches decides. Each dialect has all the signs in one of its rows. */
const SIGNS: readonly (readonly [Dialect, ...RegExp[]])[] = [
  ['AQL', AQL_SEARCH],
  ['CYPHER', EXPANSION],
  ['GQL', GQL_WRITE],
  ['CYPHER', SELECTOR, CYPHER_PATH],
  ['CYPHER', SELECTOR, CYPHER_CLAUSE],
  ['CYPHER', EXPANSION_OF_LABELS],
  ['GQL', SELECTOR],
  ['GQL', GQL_CLAUSE, NESTING],
  ['GQL', GQL_CLAUSE, UNION],
  ['GQL', RETURN_BEFORE, GQL_COMBINATION],
  ['AQL', AQL_STATEMENT],
  ['CYPHER', CYPHER_PATH],
  ['GQL', MERGE, SHORT_EDGE],
  ['GQL', MERGE, GQL_CLAUSE],
  ['CYPHER', CYPHER_WORD],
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
  for (const [dialect, ...signs] of SIGNS) {
    yield;
    if (signs.every((sign) => sign.test(text))) return dialect;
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

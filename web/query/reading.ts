import { type Token, tokensOf } from './tokens.js';

/** What a look at the text tells before it is sent. */
export interface Reading {
  /** It returns one path and nothing else. */
  readonly givesRoutes: boolean;
  /** Each of its rows has a route behind it. */
  readonly hasRoutes: boolean;
  readonly isAql: boolean;
  /** The graph that it names with USE or GRAPH. */
  readonly graph: string | undefined;
}

// Patterns on the outline: the tokens in capitals with a space after each, and with literals and properties blanked.
const RETURNED = /^.*\bRETURN (?:DISTINCT )?(.*?)(?:(?:ORDER BY|LIMIT|SKIP|OFFSET|;) .*)?$/s;
const GQL_PATH =
  /(?<=^|MATCH |, |ELEMENTS |EDGES )(\S+) = (?=\( |(?:ANY|ALL|SHORTEST|CHEAPEST|WALK|TRAIL|SIMPLE|ACYCLIC))/g;
const AQL_PATH = /FOR (?:\S+ , \S+ , (\S+) IN |(\S+) IN \S+ (?:K_SHORTEST_PATHS|ALL_SHORTEST_PATHS|K_PATHS) )/g;
const SEARCH = /SHORTEST|CHEAPEST|\b(?:OUT|IN)BOUND |[->] [+*{] |- \[ [^\]]*\* /;
const MERGES_ROWS = /\b(?:COUNT|SUM|AVG|MIN|MAX|COLLECT\w*|STD\w+|PERCENTILE\w+) \( |\b(?:GROUP BY|COLLECT) /;

const isBlanked = ({ kind }: Token): boolean => kind === 'string' || kind === 'property' || kind === 'label';

export function readingOf(text: string): Reading {
  const tokens = tokensOf(text).filter(({ kind }) => kind !== 'comment');
  const outline = tokens.map((token) => (isBlanked(token) ? '# ' : `${token.text.toUpperCase()} `)).join('');
  const paths = [GQL_PATH, AQL_PATH].flatMap((sign) => Array.from(outline.matchAll(sign), ([, a, b]) => a ?? b));
  const returned = RETURNED.exec(outline)?.[1];
  const givesRoutes = returned === undefined || paths.includes(returned.replace(/(?: AS \S+)? $/, ''));
  return {
    givesRoutes,
    hasRoutes: givesRoutes || ((paths.length > 0 || SEARCH.test(outline)) && !MERGES_ROWS.test(outline)),
    isAql: /^(?:(?:LET|WITH) .*)?FOR /.test(outline) && !/\b(?:MATCH|INSERT) /.test(outline),
    graph: graphNamedBy(tokens),
  };
}

function graphNamedBy(tokens: readonly Token[]): string | undefined {
  const name = tokens.findLast(({ kind }, index) => {
    const before = tokens[index - 1];
    return (kind === 'name' || kind === 'string') && before?.kind === 'keyword' && /^(?:USE|GRAPH)$/i.test(before.text);
  });
  return name?.text.replace(/^(['"`])(.*)\1$/, '$2');
}

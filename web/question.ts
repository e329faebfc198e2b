/** Each selector's name for people, and its GQL prefix. */
export const SELECTORS: Readonly<Record<string, readonly [label: string, prefix: string]>> = {
  ANY_CHEAPEST: ['Cheapest', 'ANY CHEAPEST MODE'],
  ALL_CHEAPEST: ['All cheapest', 'ALL CHEAPEST MODE'],
  CHEAPEST_K: ['k cheapest', 'CHEAPEST # MODE'],
  CHEAPEST_K_GROUPS: ['k lowest costs', 'CHEAPEST # MODE GROUPS'],
  ANY_SHORTEST: ['Fewest roads', 'ANY SHORTEST MODE'],
  ALL_SHORTEST: ['All with fewest roads', 'ALL SHORTEST MODE'],
  SHORTEST_K: ['k with fewest roads', 'SHORTEST # MODE'],
  SHORTEST_K_GROUPS: ['k smallest lengths', 'SHORTEST # MODE GROUPS'],
};

export const MAX_ROUTES = 100;

const DEFAULTS = {
  graph: 'default',
  ask: 'route',
  from: '',
  to: '',
  selector: '',
  k: '3',
  cost: '',
  direction: '',
  text: '',
  result: 'paths',
};

/** All that the URL keeps. */
export type Question = typeof DEFAULTS;

export function questionInUrl(): Question {
  const search = new URLSearchParams(location.search);
  const question = Object.fromEntries(
    Object.entries(DEFAULTS).map(([name, fallback]) => [name, search.get(name) ?? fallback]),
  ) as Question;
  // A link must never write.
  return {
    ...question,
    result: question.result === 'table' ? 'table' : 'paths',
    selector: Object.hasOwn(SELECTORS, question.selector) ? question.selector : '',
  };
}

export function putInUrl(question: Question): void {
  const changed = Object.entries(question).filter(([name, value]) => value !== DEFAULTS[name as keyof Question]);
  history.replaceState(null, '', `?${new URLSearchParams(changed)}`);
}

export const takesK = (selector: string): boolean => selector.includes('_K');
export const takesCost = (selector: string): boolean => selector.includes('CHEAPEST');

/** The arguments of `paths`, as GraphQL text. JSON's strings are GraphQL's too. */
export function argumentsOf({ graph, ask, from, to, selector, k, cost, direction, text }: Question): string {
  const quoted = JSON.stringify;
  const own =
    ask === 'text'
      ? [`query: ${quoted(text)}`]
      : [
          `from: [${quoted(from)}], to: [${quoted(to)}]`,
          `selector: ${selector}`,
          takesK(selector) && `k: ${Number(k)}`,
          takesCost(selector) && `cost: ${quoted(cost)}`,
          direction && 'direction: ANY',
        ];
  return [graph !== 'default' && `graph: ${quoted(graph)}`, ...own].filter(Boolean).join(', ');
}

export function asGraphql(question: Question): string {
  return `{\n  paths(${argumentsOf(question)}, limit: ${MAX_ROUTES}) {\n    cost\n    cities { id name }\n  }\n}`;
}

/** GQL must name the mode that the arguments take by default, which depends on whether restrictions bind. */
export function asGql({ graph, from, to, selector, k, cost, direction }: Question, hasRestrictions: boolean): string {
  const quoted = JSON.stringify;
  const edge = `-[${takesCost(selector) ? `e COST ${onRoad(cost)}` : ''}]-${direction ? '' : '>'}*`;
  const use = graph === 'default' ? '' : `USE ${quoted(graph)}\n`;
  const mode = hasRestrictions && !direction ? 'TRAIL' : 'ACYCLIC';
  const prefix = SELECTORS[selector][1].replace('#', String(Number(k))).replace('MODE', mode);
  return `${use}MATCH p = ${prefix}\n  ({_id: ${quoted(from)}})${edge}({_id: ${quoted(to)}})\nRETURN p LIMIT ${MAX_ROUTES}`;
}

const KEYWORDS = /^(?:and|or|xor|not|in|is|null|true|false|case|when|then|else|end|starts|ends|with|contains|as)$/i;
const TOKENS =
  /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\d[\w.]*|(?:\.|\bas\s+)?(?:`[^`]+`|[\p{L}_][\p{L}\p{N}_]*)(?:\s*\()?/giu;

/** In the `cost` argument a bare name is a property; in GQL it is `e.name`. */
function onRoad(cost: string): string {
  return cost.replace(TOKENS, (token) =>
    /^(?:['"\d.]|as\s)|\($/i.test(token) || KEYWORDS.test(token) ? token : `e.${token}`,
  );
}

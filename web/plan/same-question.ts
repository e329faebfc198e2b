import { byId } from '../dom.js';
import type { GraphFacts } from './graph-facts.js';
import { MAX_ROUTES, takesCost } from './plan.js';
import { type Request, textOfArguments } from './request.js';

const GQL_PREFIXES: Readonly<Record<string, string | undefined>> = {
  ANY_CHEAPEST: 'ANY CHEAPEST MODE',
  ALL_CHEAPEST: 'ALL CHEAPEST MODE',
  CHEAPEST_K: 'CHEAPEST # MODE',
  CHEAPEST_K_GROUPS: 'CHEAPEST # MODE GROUPS',
  ANY_SHORTEST: 'ANY SHORTEST MODE',
  ALL_SHORTEST: 'ALL SHORTEST MODE',
  SHORTEST_K: 'SHORTEST # MODE',
  SHORTEST_K_GROUPS: 'SHORTEST # MODE GROUPS',
};

const KEYWORDS = /^(?:and|or|xor|not|in|is|null|true|false|case|when|then|else|end|starts|ends|with|contains|as)$/i;
const TOKENS =
  /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\d[\w.]*|(?:\.|\bas\s+)?(?:`[^`]+`|[\p{L}_][\p{L}\p{N}_]*)(?:\s*\()?/giu;

/** In the `cost` argument a bare name is a property; in GQL it is `e.name`. */
function onRoad(cost: string): string {
  return cost.replace(TOKENS, (token) =>
    /^(?:['"\d.]|as\s)|\($/i.test(token) || KEYWORDS.test(token) ? token : `e.${token}`,
  );
}

function asGraphql({ field, arguments: given }: Request): string {
  const isPaths = field === 'paths';
  const lines = textOfArguments({ ...given, limit: isPaths && String(MAX_ROUTES) }, '\n    ');
  const fields = isPaths ? ['cost', given.tradeOff && 'tradeOff', 'cities { id name }'] : ['maxCost', 'geometry'];
  return `{\n  ${field}(\n    ${lines}\n  ) {\n    ${fields.filter(Boolean).join('\n    ')}\n  }\n}`;
}

/** Undefined for a question with more than two cities, a selector and a cost. */
function asGql(request: Request, hasRestrictions: boolean): string | undefined {
  const { graph, from, to, selector, k, cost, direction, ...others } = request.arguments;
  const prefix = GQL_PREFIXES[request.selector];
  if (!prefix || !from || !to || Object.values(others).some(Boolean)) return undefined;
  const edge = `-[${takesCost(request.selector) ? `e COST ${onRoad(request.cost || '1')}` : ''}]-${direction ? '' : '>'}*`;
  const [first, last] = [from, to].map((ids) => `({_id: ${ids.slice(1, -1)}})`);
  // GQL must name the mode that the arguments take by default.
  const mode = hasRestrictions && !direction ? 'TRAIL' : 'ACYCLIC';
  const match = `MATCH p = ${prefix.replace('#', String(k)).replace('MODE', mode)}`;
  return `${graph ? `USE ${graph}\n` : ''}${match}\n  ${first}${edge}${last}\nRETURN p LIMIT ${MAX_ROUTES}`;
}

export function showSameQuestion(request: Request | undefined, { hasRestrictions }: GraphFacts): void {
  const gql = request && asGql(request, hasRestrictions);
  byId('as-text').hidden = request === undefined;
  byId('gql-snippet').hidden = gql === undefined;
  byId('as-graphql').textContent = request ? asGraphql(request) : '';
  byId('as-gql').textContent = gql ?? '';
}

import type { Expression } from '../expression/nodes.js';
import { type Limits, limitExceeded } from '../model/limits.js';
import { AqlParser } from './aql-parser.js';
import type { Dialect, Script } from './ast.js';
import type { BaseParser } from './base-parser.js';
import { CypherParser } from './cypher-parser.js';
import { detectDialect } from './detect-dialect.js';
import { GqlParser } from './gql-parser.js';

const PARSERS: Readonly<Record<Dialect, new () => BaseParser>> = {
  GQL: GqlParser,
  CYPHER: CypherParser,
  AQL: AqlParser,
};
const instances = new Map<Dialect, BaseParser>();

function parserFor(dialect: Dialect): BaseParser {
  const parser = instances.get(dialect) ?? new PARSERS[dialect]();
  instances.set(dialect, parser);
  return parser;
}

function checkLength(source: string, limits: Limits): void {
  if (source.length <= limits.maxQueryLength) return;
  throw limitExceeded(
    limits,
    'maxQueryLength',
    'The query text is too long',
    'Pass long lists as parameters, or split it',
  );
}

export function parseScript(source: string, dialect: Dialect | undefined, limits: Limits): Script {
  checkLength(source, limits);
  return parserFor(dialect ?? detectDialect(source)).parseScript(source, limits);
}

/** A GQL expression on its own, as the selector arguments take. */
export function parseExpression(source: string, limits: Limits): Expression {
  checkLength(source, limits);
  return parserFor('GQL').parseExpression(source, limits);
}

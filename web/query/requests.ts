import { type Answer, type Api, ApiError, CITY_FIELDS, type Route } from '../api.js';
import { messageOf } from '../dom.js';
import type { Problem } from './editor.js';

export const MAX_ROUTES = 100;

/** The variables of every operation here. */
export type Statement = {
  readonly graph: string;
  readonly text: string;
  readonly parameters: Readonly<Record<string, unknown>>;
};

/** The field of the API that answers. */
export type ResultKind = 'paths' | 'table' | 'execute';

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
}

export type Changes = { readonly table: Table | null } & Readonly<Record<(typeof CHANGE_COUNTS)[number], number>>;

export interface Explanation {
  readonly plan: string;
  readonly algorithms: readonly string[];
  readonly milliseconds: number;
  readonly note: string;
}

export const CHANGE_COUNTS = [
  'citiesInserted',
  'roadsInserted',
  'citiesUpdated',
  'roadsUpdated',
  'citiesDeleted',
  'roadsDeleted',
  'restrictionsDeleted',
] as const;

const VARIABLES = '($graph: String!, $text: String!, $parameters: JSONObject)';
const ARGUMENTS = 'graph: $graph, query: $text, parameters: $parameters';
// One more than is shown tells whether there are more.
const ROUTES = `${VARIABLES} { paths(${ARGUMENTS}, limit: ${MAX_ROUTES + 1}) { cost roadIds geometry cities { ${CITY_FIELDS} } } }`;

export type Routes = Answer<{ paths: Route[] }>;

export function askRoutes(api: Api, statement: Statement, signal: AbortSignal): Promise<Routes> {
  return api.ask(`query ${ROUTES}`, statement, signal);
}

export function followRoutes(
  api: Api,
  statement: Statement,
  signal: AbortSignal,
  onAnswer: (read: () => Routes) => void,
): void {
  api.follow(`subscription ${ROUTES}`, statement, signal, onAnswer);
}

export function askTable(api: Api, statement: Statement, signal: AbortSignal): Promise<Answer<{ table: Table }>> {
  return api.ask(`query ${VARIABLES} { table(${ARGUMENTS}) { columns rows } }`, statement, signal);
}

/** It takes no signal, because a write that was sent may be committed whether or not anybody waits. */
export function execute(api: Api, statement: Statement): Promise<Answer<{ execute: Changes }>> {
  const field = 'execute(graph: $graph, statement: $text, parameters: $parameters)';
  return api.ask(`mutation ${VARIABLES} { ${field} { ${CHANGE_COUNTS.join(' ')} table { columns rows } } }`, statement);
}

export async function explain(api: Api, statement: Statement, signal: AbortSignal): Promise<Explanation> {
  const query = `query ${VARIABLES} { explain(${ARGUMENTS}, limit: ${MAX_ROUTES + 1}) { plan algorithms milliseconds note } }`;
  return (await api.ask<{ explain: Explanation }>(query, statement, signal)).data.explain;
}

/** Fails as the statement would before it runs. Paths are found lazily, so with a limit of 0 none is searched. */
export async function compile(api: Api, statement: Statement, signal: AbortSignal): Promise<void> {
  await api.ask(`query ${VARIABLES} { paths(${ARGUMENTS}, limit: 0) { length } }`, statement, signal);
}

/** Where the server refuses a statement only because another field answers it, that field. */
export function fieldAdvisedBy(error: unknown): ResultKind | undefined {
  if (!(error instanceof ApiError) || error.details.code !== 'INVALID_QUERY') return undefined;
  const [message] = error.message.split('\n');
  if (/^`\w+` only reads\./.test(message)) return 'execute';
  return /use `table`\.$/i.test(message) ? 'table' : undefined;
}

/** Without the excerpt and its caret, since the editor marks the place. */
export function problemOf(error: unknown): Problem | undefined {
  const { line, column } = error instanceof ApiError ? error.details : { line: 0, column: 0 };
  const message = messageOf(error).replace(/\n\nLine \d+, column \d+:\n[\s\S]*/, '');
  return line && column ? { message, line, column } : undefined;
}

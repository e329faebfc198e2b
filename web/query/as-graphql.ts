import { CHANGE_COUNTS, MAX_ROUTES, type ResultKind, type Statement } from './requests.js';

const SELECTIONS: Readonly<Record<ResultKind, readonly string[]>> = {
  paths: ['cost', 'cities { id name }'],
  table: ['columns', 'rows'],
  execute: [...CHANGE_COUNTS, 'table { columns rows }'],
};

/** The statement as an operation that runs as it stands. */
export function asGraphql({ graph, text, parameters }: Statement, kind: ResultKind): string {
  const isInline = hasPlainKeys(parameters);
  const given = [
    graph !== 'default' && `graph: ${JSON.stringify(graph)}`,
    `${kind === 'execute' ? 'statement' : 'query'}: ${asString(text.trim())}`,
    Object.keys(parameters).length > 0 && `parameters: ${isInline ? asLiteral(parameters) : '$parameters'}`,
    kind === 'paths' && `limit: ${MAX_ROUTES}`,
  ];
  return [
    ...(isInline ? [] : [`# Variables: ${JSON.stringify({ parameters })}`]),
    `${kind === 'execute' ? 'mutation' : 'query'} ${isInline ? '' : '($parameters: JSONObject) '}{`,
    `  ${kind}(`,
    ...given.filter(Boolean).map((line) => `    ${line}`),
    '  ) {',
    ...SELECTIONS[kind].map((line) => `    ${line}`),
    '  }',
    '}',
  ].join('\n');
}

/** JSON's strings are GraphQL's too. A block is easier to read, and GraphQL takes its common indent off again. */
function asString(text: string): string {
  if (!/[\n"]/.test(text) || text.includes('"""')) return JSON.stringify(text);
  return `"""\n${text.replace(/^/gm, '      ')}\n    """`;
}

/** GraphQL cannot quote a key. */
function hasPlainKeys(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(hasPlainKeys);
  if (typeof value !== 'object' || value === null) return true;
  return Object.entries(value).every(([key, item]) => /^[a-z_]\w*$/i.test(key) && hasPlainKeys(item));
}

function asLiteral(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(asLiteral).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).map(([key, item]) => `${key}: ${asLiteral(item)}`);
  return `{${entries.join(', ')}}`;
}

import {
  call,
  conjunction,
  type Expression,
  freeVariables,
  isOperation,
  literal,
  operation,
  randomPart,
  renameVariables,
  rewrite,
  variable,
} from '../expression/nodes.js';
import type { Direction } from '../model/direction.js';
import { type Position, unsupported, WaylineError } from '../model/errors.js';
import { aql } from './aql-expression-parser.js';
import type { Binding, Clause, CostClause, EdgePattern, Name, PathPattern, Selector } from './ast.js';

/** `FOR variables IN depth direction algorithm start TO target GRAPH graph OPTIONS options`. */
export interface AqlSearch {
  readonly variables: readonly Name[];
  readonly depth: { readonly min: Expression; readonly max: Expression } | undefined;
  readonly direction: Direction;
  /** Undefined for a traversal. */
  readonly algorithm: 'SHORTEST_PATH' | 'K_SHORTEST_PATHS' | 'ALL_SHORTEST_PATHS' | 'K_PATHS' | undefined;
  readonly start: Expression;
  readonly target: Expression | undefined;
  readonly collections: EdgePattern['collections'];
  readonly prune:
    | { readonly condition: Expression; readonly variable: Name | undefined; readonly at: Position }
    | undefined;
  readonly options: ReadonlyMap<string, Expression>;
  /** The conjuncts of the FILTERs that follow at once. */
  readonly filters: readonly Expression[];
  readonly at: Position;
}

type Hide = (at: Position) => Name;

const MAX_VARIABLES = { SHORTEST_PATH: 2, K_SHORTEST_PATHS: 1, ALL_SHORTEST_PATHS: 1, K_PATHS: 1, traversal: 3 };
const ONE = literal(1);

/** The clauses that mean the same as the search and its filters. */
export function toClauses(search: AqlSearch, hide: Hide): Clause[] {
  const { algorithm, variables, at } = search;
  const name = algorithm ?? 'traversal';
  if (variables.length > MAX_VARIABLES[name]) {
    const message = `${algorithm ?? 'A traversal'} gives at most ${MAX_VARIABLES[name]} variable(s).`;
    throw new WaylineError('INVALID_QUERY', message, variables[MAX_VARIABLES[name]].at);
  }
  if (search.depth && algorithm !== undefined && algorithm !== 'K_PATHS') {
    throw new WaylineError('INVALID_QUERY', `${algorithm} takes no depth. K_PATHS and traversals do.`, at);
  }
  if (algorithm === undefined) return traversal(search, hide);
  if (search.prune)
    throw new WaylineError('INVALID_QUERY', `${algorithm} takes no PRUNE. Only traversals do.`, search.prune.at);

  const path = algorithm === 'SHORTEST_PATH' ? hide(at) : variables[0];
  const road = hide(at);
  const isWeighed = algorithm === 'SHORTEST_PATH' || algorithm === 'K_SHORTEST_PATHS';
  const cost = isWeighed && search.options.has('weightAttribute') ? costOf(search, road) : undefined;
  const selector: Selector = {
    ranksBy: cost ? 'cost' : 'length',
    count: algorithm === 'SHORTEST_PATH' || algorithm === 'ALL_SHORTEST_PATHS' ? ONE : null,
    isGrouped: algorithm === 'ALL_SHORTEST_PATHS',
  };
  const depth = algorithm === 'K_PATHS' ? (search.depth ?? { min: ONE, max: ONE }) : { min: literal(0), max: null };
  const elements = elementsOf(search, hide, { road, cost, depth, end: hide(at), roadConditions: [] });
  const pattern: PathPattern = {
    variable: path,
    selector,
    mode: 'ACYCLIC',
    listsPaths: algorithm === 'K_PATHS',
    elements,
    at,
  };
  const clauses: Clause[] = [{ kind: 'match', patterns: [pattern], derived: [], isOptional: false, at }];
  if (algorithm === 'SHORTEST_PATH') clauses.push({ kind: 'spread', path, city: variables[0], road: variables[1], at });
  const condition = conjunction(search.filters);
  return condition ? [...clauses, { kind: 'filter', condition, at }] : clauses;
}

function traversal(search: AqlSearch, hide: Hide): Clause[] {
  const { variables, prune, options, at } = search;
  const [end, lastRoad, path = hide(at)] = variables;
  const order = constantOption(search, 'order') ?? (constantOption(search, 'bfs') === true ? 'bfs' : 'dfs');
  const uniqueVertices = constantOption(search, 'uniqueVertices') ?? 'none';
  const [isGlobal, isWeighted] = [uniqueVertices === 'global', order === 'weighted'];
  if (isGlobal && order !== 'bfs' && !isWeighted)
    throw new WaylineError('INVALID_QUERY', 'uniqueVertices: "global" needs order: "bfs" or "weighted".', at);

  const [road, head] = [hide(at), prune || options.has('vertexCollections') ? hide(at) : undefined];
  const depth = search.depth ?? { min: ONE, max: ONE };
  const conditions = [...search.filters];
  // Visiting each city once finds it at its least depth, and then drops it if that is below the minimum.
  if (isGlobal) conditions.push(operation('>=', [call('path_length', [variable(path.name)]), depth.min]));
  const own = prune?.variable ? [...variables, prune.variable] : variables;
  const roadConditions = search.filters.flatMap((filter) => asRoadCondition(filter, variables[2], own, road));
  const checks: Expression[] = [];
  for (const [option, element] of Object.entries({ edgeCollections: road, vertexCollections: head })) {
    const names = options.get(option);
    if (names === undefined || element === undefined) continue;
    checks.push(aql('areCollections', [names, literal(option)], names.at ?? at));
    roadConditions.push(aql('inCollections', [variable(element.name), names]));
  }
  const bounds = isGlobal ? { min: literal(0), max: depth.max } : depth;
  const repeatsRoads = constantOption(search, 'uniqueEdges') === 'none';
  const cost = isWeighted ? costOf(search, road) : undefined;
  const selector: Selector = { ranksBy: cost ? 'cost' : 'length', count: isGlobal ? ONE : null, isGrouped: false };
  const pattern: PathPattern = {
    variable: path,
    selector: isGlobal || isWeighted ? selector : undefined,
    listsPaths: true,
    mode: uniqueVertices !== 'none' ? 'ACYCLIC' : repeatsRoads ? 'WALK' : 'TRAIL',
    elements: elementsOf(search, hide, { road, head, cost, depth: bounds, end, roadConditions }),
    order: order === 'bfs' || isWeighted ? 'breadthFirst' : 'depthFirst',
    prefixCondition: prune && goesOn(prune.condition, variables, [head as Name, road, hide(at)], hide),
    at,
  };
  // The optimizer knows the longer form, and makes a plain road of it where the depth is 1..1.
  const whole = variable(path.name);
  const value = prune || isWeighted || isGlobal ? aql('lastEdge', [whole]) : call('last', [call('edges', [whole])]);
  const derived: Binding[] = lastRoad ? [{ variable: lastRoad, value }] : [];
  const match: Clause = { kind: 'match', patterns: [pattern], derived, isOptional: false, at };
  const filter = (parts: readonly Expression[]): Clause[] =>
    parts.length === 0 ? [] : [{ kind: 'filter', condition: conjunction(parts) as Expression, at }];
  if (prune?.variable === undefined) return [...filter(checks), { ...match, where: conjunction(conditions) }];
  const bindings = [{ variable: prune.variable, value: prune.condition }];
  return [...filter(checks), match, { kind: 'let', bindings, at }, ...filter(conditions)];
}

/** The opposite of PRUNE's condition, over the search's own city, road and path in place of the `written` ones. */
function goesOn(
  prune: Expression,
  written: readonly Name[],
  inner: readonly [Name, Name, Name],
  hide: Hide,
): PathPattern['prefixCondition'] {
  const names = new Map(written.map(({ name }, index) => [name, inner[index].name]));
  const [, , path] = inner;
  return { condition: aql('not', [renameVariables(prune, names)]), path: path.name, weight: hide(path.at).name };
}

interface Shape {
  readonly road: Name;
  /** The city that the road enters. */
  readonly head?: Name | undefined;
  readonly cost: CostClause | undefined;
  readonly depth: { readonly min: Expression; readonly max: Expression | null };
  readonly end: Name;
  readonly roadConditions: readonly Expression[];
}

function elementsOf(search: AqlSearch, hide: Hide, shape: Shape): PathPattern['elements'] {
  const { direction, collections, at } = search;
  const start = hide(at);
  const isNamedBy = (city: Name, handle: Expression): Expression =>
    operation('=', [variable(city.name), aql('vertex', [handle], handle.at)]);
  const edge: EdgePattern = { kind: 'edge', variable: shape.road, direction, collections, cost: shape.cost, at };
  return [
    { kind: 'node', variable: start, where: isNamedBy(start, search.start), at },
    {
      kind: 'group',
      elements: shape.head ? [edge, { kind: 'node', variable: shape.head, at }] : [edge],
      where: conjunction(shape.roadConditions),
      quantifier: { ...shape.depth, at },
      at,
    },
    { kind: 'node', variable: shape.end, where: search.target && isNamedBy(shape.end, search.target), at },
  ];
}

function costOf({ options, at }: AqlSearch, road: Name): CostClause {
  const attribute = options.get('weightAttribute');
  return {
    expression: attribute ? operation('index', [variable(road.name), aql('string', [attribute])]) : literal(null),
    defaultCost: options.get('defaultWeight') ?? ONE,
    rejectsNegative: true,
    allowsMissingProperties: true,
    at: attribute?.at ?? at,
  };
}

function constantOption({ options, at }: AqlSearch, name: string): unknown {
  const value = options.get(name);
  if (value === undefined || value.kind === 'literal') return value?.value;
  throw unsupported(`an expression or a parameter for the option ${name}`, value.at ?? at, 'Write the value itself.');
}

/** `p.edges[*].km ALL == 1` can prune the search, as a condition on each road. */
function asRoadCondition(
  filter: Expression,
  path: Name | undefined,
  variables: readonly Name[],
  road: Name,
): Expression[] {
  const [quantified] = filter.operands;
  if (!isOperation(filter, 'aql truth') || !isOperation(quantified, 'aql all', 'aql none')) return [];
  const [list, test] = quantified.operands;
  if (!isOperation(list, 'aql map')) return [];
  const [source, each] = list.operands;
  const [subject, key] = isOperation(source, 'aql at') ? source.operands : [];
  const isPathEdges =
    subject?.kind === 'variable' && subject.name === path?.name && key.kind === 'literal' && key.value === 'edges';
  const readsOwn = [each, test].flatMap(freeVariables).some((name) => variables.some((own) => own.name === name));
  if (!isPathEdges || readsOwn || randomPart(filter) !== undefined) return [];
  const holds = apply(test, apply(each, variable(road.name)));
  return [isOperation(quantified, 'aql all') ? holds : aql('not', [holds])];
}

function apply(lambda: Expression, argument: Expression): Expression {
  const name = lambda.kind === 'lambda' ? lambda.parameters[0] : undefined;
  return rewrite(lambda.operands[0], (node) => (node.kind === 'variable' && node.name === name ? argument : undefined));
}

import { keyOf } from '../expression/compare.js';
import { compileConditions, compileExpression } from '../expression/compile.js';
import { ROW_FUEL, refuel, SEARCH_FUEL } from '../expression/fuel.js';
import {
  type Expression,
  freeVariables,
  hiddenName,
  isOperation,
  literal,
  propertiesRead,
  property,
  renameVariables,
  someNode,
} from '../expression/nodes.js';
import type { Context } from '../expression/operator.js';
import { Scope } from '../expression/scope.js';
import { CityValue, RoadValue, type Row, readProperty, typeOf, type Value } from '../expression/values.js';
import type { Graph } from '../graph/graph.js';
import type { CostPolicy, CostRule } from '../metric/metric.js';
import { type Position, WaylineError } from '../model/errors.js';
import { DEFAULT_LIMITS } from '../model/limits.js';
import { Run } from '../runtime/run.js';
import { quickNumber, quickTest } from './quick-arithmetic.js';
import type { CostPlan } from './route-plan.js';

/** The names that every expression about one arc is rewritten to use. */
export const ROAD = hiddenName('road');
export const TAIL = hiddenName('tail');
export const HEAD = hiddenName('head');

/** Maps the query's variables to ROAD, TAIL and HEAD. */
export type Roles = ReadonlyMap<string, string>;

function withRoles(scope: Scope): { inner: Scope; base: number } {
  const inner = scope.copy();
  const base = inner.declare(ROAD, 'road');
  inner.declare(TAIL, 'city');
  inner.declare(HEAD, 'city');
  return { inner, base };
}

function placeArc(row: Row, base: number, graph: Graph, arc: number, withCities: boolean): void {
  row[base] = new RoadValue(graph, arc >> 1);
  if (!withCities) return;
  row[base + 1] = new CityValue(graph, graph.registry.ends[arc]);
  row[base + 2] = new CityValue(graph, graph.registry.ends[arc ^ 1]);
}

const namesCities = (expression: Expression): boolean =>
  freeVariables(expression).some((name) => name === TAIL || name === HEAD);

export function planArcFilter(
  conditions: readonly Expression[],
  roles: Roles,
  scope: Scope,
): (row: Row, context: Context) => ((arc: number) => boolean) | null {
  if (conditions.length === 0) return () => null;
  const renamed = conditions.map((condition) => renameVariables(condition, roles));
  const { inner, base } = withRoles(scope);
  const holds = compileConditions(renamed, inner, SEARCH_FUEL);
  const withCities = renamed.some(namesCities);
  const quick = renamed.length === 1 ? quickTest(renamed[0], ROAD) : null;
  return (outer, context) => {
    const [row, { graph }] = [outer.slice(), context];
    return (arc) => {
      const known = quick?.(graph.roads.properties(arc >> 1));
      if (known !== undefined) return known;
      placeArc(row, base, graph, arc, withCities);
      return holds(row, context);
    };
  };
}

export interface CostOptions extends CostPolicy {
  /** AQL gives roads without the attribute a default, even if that is all of them. */
  readonly allowsMissingProperties?: boolean;
}

/** A cost expression whose constants have been filled in. It holds on to nothing of the query. */
export class BoundCost {
  private readonly key: string;
  private readonly readsCities: boolean;
  /** It reads more than the arc's own road and cities, so its weights hold for one version only. */
  private readonly isVolatile: boolean;
  private readonly properties: readonly string[];
  private readonly evaluate: (row: Row, context: Context) => Value;
  private readonly withCities: boolean;
  private readonly quick: ReturnType<typeof quickNumber>;

  constructor(expression: Expression) {
    const calls = (pattern: RegExp): boolean =>
      someNode(expression, (node) => node.kind === 'call' && pattern.test(node.name));
    refuel(ROW_FUEL);
    this.key = canonicalText(expression);
    this.withCities = namesCities(expression);
    this.readsCities = this.withCities || calls(/^(?:start|end)node$/i);
    this.isVolatile =
      calls(/degree$/i) || someNode(expression, (node) => node.kind === 'literal' && holdsElement(node.value));
    this.evaluate = compileExpression(expression, withRoles(new Scope()).inner, SEARCH_FUEL);
    this.quick = quickNumber(expression, ROAD);
    this.properties = propertiesRead(expression, ROAD);
  }

  plan(graph: Graph, { defaultCost, rejectsNegative, allowsMissingProperties }: CostOptions, at?: Position): CostPlan {
    const key = this.isVolatile ? `${this.key}@${versionNumber(graph)}` : this.key;
    const { readsCities } = this;
    const evaluator = (version: Graph): ((arc: number) => unknown) => this.evaluator(version);
    const plainRule: CostRule = { key, readsCities, defaultCost: null, rejectsNegative: false, evaluator };
    const isPlain = defaultCost === null && !rejectsNegative;
    const rule = isPlain
      ? plainRule
      : { ...plainRule, key: `${key} ${defaultCost} ${rejectsNegative}`, defaultCost, rejectsNegative };
    return { plainRule, rule, properties: allowsMissingProperties ? [] : this.properties, at };
  }

  /** The cost with no road, on entering `city`. */
  atStart(graph: Graph, city: number): unknown {
    return this.attempt([null, null, new CityValue(graph, city)], detachedContext(graph));
  }

  private evaluator(graph: Graph): (arc: number) => unknown {
    const row: Row = [null, null, null];
    const context = detachedContext(graph);
    const { quick } = this;
    return (arc) => {
      const known = quick === null ? Number.NaN : quick(graph.roads.properties(arc >> 1));
      if (!Number.isNaN(known)) return known;
      placeArc(row, 0, graph, arc, this.withCities);
      return this.attempt(row, context);
    };
  }

  private attempt(row: Row, context: Context): unknown {
    try {
      return this.evaluate(row, context);
    } catch (error) {
      // One road's failure must not keep the others from being weighed.
      if (error instanceof WaylineError) return error;
      throw error;
    }
  }
}

/** Parameters and other variables become constants, so equal costs share their weights however they were written. */
export function planCost(
  expression: Expression,
  roles: Roles,
  scope: Scope,
): (row: Row, context: Context) => BoundCost {
  const renamed = renameVariables(expression, roles);
  compileExpression(renamed, withRoles(scope).inner);
  const outerNames = freeVariables(renamed).filter((name) => ![ROAD, TAIL, HEAD].includes(name));
  const bind = (row: Row, parameters: Context['parameters']): BoundCost =>
    new BoundCost(
      fold(renamed, new Set(outerNames), (node) =>
        node.kind === 'parameter' ? (parameters.get(node.name) ?? null) : (row[scope.require(node.name).slot] ?? null),
      ),
    );
  if (outerNames.length > 0 || someNode(renamed, ({ kind }) => kind === 'parameter')) {
    return (row, context) => bind(row, context.parameters);
  }
  const constant = bind([], new Map());
  return () => constant;
}

type Reference = { readonly kind: string; readonly name: string };

function fold(node: Expression, outerNames: ReadonlySet<string>, read: (reference: Reference) => Value): Expression {
  if (node.kind === 'parameter' || (node.kind === 'variable' && outerNames.has(node.name))) return literal(read(node));
  const names =
    node.kind === 'lambda' ? new Set([...outerNames].filter((name) => !node.parameters.includes(name))) : outerNames;
  const operands = node.operands.map((operand) => fold(operand, names, read));
  const [first, second] = operands.map((operand) => (operand.kind === 'literal' ? operand.value : undefined));
  if (isOperation(node, 'aql string') && typeof first === 'string') return operands[0];
  if (isOperation(node, 'index') && typeof second === 'string')
    return fold(property(operands[0], second), new Set(), read);
  const value = node.kind === 'property' && first !== undefined ? readProperty(first, node.name) : undefined;
  return value === undefined ? { ...node, operands, at: undefined } : literal(value);
}

/** Equal for expressions that differ only in spacing, place and the case of function names. */
export function canonicalText(node: Expression): string {
  const operands = node.operands.map(canonicalText).join();
  switch (node.kind) {
    case 'literal':
      return keyOf(node.value);
    case 'call':
      return `${node.library}.${JSON.stringify(node.name.toLowerCase())}${node.isDistinct ? '!' : ''}(${operands})`;
    case 'lambda':
      return `${JSON.stringify(node.parameters)}=>(${operands})`;
    case 'labelTest':
      return `${JSON.stringify(node.labels)}(${operands})`;
    default:
      return `${node.kind}${JSON.stringify(node.name)}(${operands})`;
  }
}

function holdsElement(value: Value): boolean {
  const type = typeOf(value);
  return type === 'list' || type === 'map'
    ? Object.values(value as object).some(holdsElement)
    : typeof value === 'object' && value !== null;
}

function detachedContext(graph: Graph): Context {
  return { graph, parameters: new Map(), run: new Run(DEFAULT_LIMITS), warn: () => undefined };
}

const versionNumbers = new WeakMap<Graph, number>();
let versionCount = 0;

function versionNumber(graph: Graph): number {
  if (!versionNumbers.has(graph)) versionNumbers.set(graph, versionCount++);
  return versionNumbers.get(graph) as number;
}

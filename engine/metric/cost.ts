import { compileByColumn } from '../expression/by-column.js';
import { canonicalText } from '../expression/canonical-text.js';
import { compileExpression } from '../expression/compile.js';
import { SEARCH_FUEL } from '../expression/fuel.js';
import {
  call,
  type Expression,
  freeVariables,
  isOperation,
  literal,
  propertiesRead,
  property,
  refuseRandom,
  renameVariables,
  someNode,
} from '../expression/nodes.js';
import type { Context, Evaluator } from '../expression/operator.js';
import { Scope } from '../expression/scope.js';
import { CityValue, type Row, readProperty, typeOf, type Value } from '../expression/values.js';
import { VECTOR_SIZE } from '../expression/vector.js';
import type { Graph } from '../graph/graph.js';
import { WaylineError } from '../model/errors.js';
import { DEFAULT_LIMITS } from '../model/limits.js';
import { Run } from '../runtime/run.js';
import type { CostPolicy, CostRule, CostSource } from './metric.js';
import { ArcBinder, HEAD, namesCities, ROAD, type Roles, TAIL, withRoles } from './roles.js';

const ROLES_ONLY = withRoles(new Scope());

/** A cost expression whose constants have been filled in. It holds on to nothing of the query. */
export class Cost {
  /** The road properties that it reads. */
  readonly properties: readonly string[];
  /** Whether it tells the two ends of an arc apart. */
  readonly namesCities: boolean;
  private readonly key: string;
  private readonly readsCities: boolean;
  /** It reads more than the arc's own road and cities, so its weights hold for one version only. */
  private readonly isVolatile: boolean;
  private readonly evaluate: Evaluator;
  private plainRule: CostRule | undefined;

  constructor(private readonly expression: Expression) {
    const calls = (pattern: RegExp): boolean =>
      someNode(expression, (node) => node.kind === 'call' && pattern.test(node.name));
    this.key = canonicalText(expression);
    this.namesCities = namesCities(expression);
    this.readsCities = this.namesCities || calls(/^(?:start|end)node$/i);
    this.isVolatile =
      calls(/degree$/i) || someNode(expression, (node) => node.kind === 'literal' && holdsElement(node.value));
    this.evaluate = compileExpression(expression, ROLES_ONLY, SEARCH_FUEL);
    this.properties = propertiesRead(expression, ROAD);
  }

  /** Without a policy, the expression as it stands: no default, and negatives allowed. */
  rule(graph: Graph, policy?: CostPolicy): CostRule {
    if (policy === undefined && this.plainRule !== undefined) return this.plainRule;
    const { defaultCost = null, rejectsNegative = false } = policy ?? {};
    const version = this.isVolatile ? `@${versionNumber(graph)}` : '';
    const key = `${this.key}${version}${policy ? ` ${defaultCost} ${rejectsNegative}` : ''}`;
    const sourceOn = (other: Graph): CostSource => this.sourceOn(other);
    const rule = { key, readsCities: this.readsCities, defaultCost, rejectsNegative, sourceOn };
    if (policy === undefined && !this.isVolatile) this.plainRule = rule;
    return rule;
  }

  /** The same, but 0 where it is null. */
  orZero(): Cost {
    return new Cost(call('coalesce', [this.expression, literal(0)]));
  }

  /** The cost with no road, on entering `city`. */
  atStart(graph: Graph, city: number): unknown {
    return this.attempt([null, null, new CityValue(graph, city)], detachedContext(graph));
  }

  sourceOn(graph: Graph): CostSource {
    const row: Row = [null, null, null];
    const context = detachedContext(graph);
    const binders = [0, 1].map((side) => new ArcBinder(graph, side, ROLES_ONLY, this.namesCities));
    const byColumn = compileByColumn(this.expression, ROLES_ONLY);
    return {
      ofArc: (arc) => {
        binders[arc & 1].bind(row, arc >> 1);
        return this.attempt(row, context);
      },
      ofBlock: (firstRoad, side) => byColumn(binders[side].block(row, firstRoad, VECTOR_SIZE), context),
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
export function compileCost(expression: Expression, roles: Roles, scope: Scope): (row: Row, context: Context) => Cost {
  refuseRandom(expression, 'a cost');
  const renamed = renameVariables(expression, roles);
  compileExpression(renamed, withRoles(scope));
  const outerNames = new Set(freeVariables(renamed).filter((name) => ![ROAD, TAIL, HEAD].includes(name)));
  const bind = (row: Row, parameters: Context['parameters']): Cost => {
    const read = ({ kind, name }: Reference): Value =>
      (kind === 'parameter' ? parameters.get(name) : row[scope.require(name).slot]) ?? null;
    return new Cost(fold(renamed, outerNames, read));
  };
  if (outerNames.size > 0 || someNode(renamed, ({ kind }) => kind === 'parameter'))
    return (row, context) => bind(row, context.parameters);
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

function holdsElement(value: Value): boolean {
  const type = typeOf(value);
  return type === 'list' || type === 'map'
    ? Object.values(value as object).some(holdsElement)
    : type === 'city' || type === 'road' || type === 'path';
}

// Weights outlive the query that first asked for them, so they depend on nothing of its run.
const DETACHED_RUN = new Run(DEFAULT_LIMITS);
const NO_PARAMETERS: Context['parameters'] = new Map();
const ignore = (): void => undefined;

function detachedContext(graph: Graph): Context {
  return { graph, parameters: NO_PARAMETERS, run: DETACHED_RUN, warn: ignore };
}

const versionNumbers = new WeakMap<Graph, number>();
let versionCount = 0;

function versionNumber(graph: Graph): number {
  if (!versionNumbers.has(graph)) versionNumbers.set(graph, versionCount++);
  return versionNumbers.get(graph) as number;
}

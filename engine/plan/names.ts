import { type Expression, freeVariables, hiddenName, isHidden, rewrite, variable } from '../expression/nodes.js';
import { Scope, type VariableKind } from '../expression/scope.js';
import type { Name } from '../language/ast.js';
import { type Position, WaylineError } from '../model/errors.js';
import { didYouMean, MAX_TYPED_LENGTH } from '../model/suggest.js';
import { type Depth, UNKNOWN, withIntegerDivision } from './integers.js';

/** What the query calls a variable of the plan. Hidden where the query has no name for it. */
export function writtenName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** Comparing two names takes quadratic time. */
export function mayBeMisspelt(name: string): boolean {
  return name.length <= MAX_TYPED_LENGTH;
}

/** What resolving an expression needs from the rest of the planner. */
export interface SubqueryPlanner {
  readonly dividesIntegers: boolean;
  /** Gives its index among the plan's subqueries. */
  planExpression(subquery: Expression & { kind: 'subquery' }, outer: Names): number;
}

/** The names in sight at one place in a statement, and the plan's variables that they stand for. */
export class Names {
  constructor(
    private readonly planner?: SubqueryPlanner,
    /** All variables of the statement so far, twice: as data for the plan, and for checking expressions. */
    readonly variables = new Map<string, VariableKind>(),
    readonly scope = new Scope(),
    private readonly depths = new Map<string, Depth>(),
    private readonly visible = new Map<string, string>(),
  ) {}

  get written(): string[] {
    return [...this.visible.keys()];
  }

  get inSight(): string[] {
    return [...this.visible.values()];
  }

  copy(): Names {
    return new Names(this.planner, this.variables, this.scope, this.depths, new Map(this.visible));
  }

  /** The same statement with nothing in sight. */
  cleared(): Names {
    return new Names(this.planner, this.variables, this.scope, this.depths);
  }

  find(written: string): string | undefined {
    return this.visible.get(written);
  }

  kindOf(written: string): VariableKind | undefined {
    return this.variables.get(this.find(written) ?? '');
  }

  require(written: string, at?: Position): string {
    const found = this.find(written);
    if (found !== undefined) return found;
    const visible = this.written.filter((other) => !isHidden(other));
    const advice =
      didYouMean(written, visible.filter(mayBeMisspelt)) ||
      ` In scope: ${visible.slice(0, 12).join(', ') || 'nothing'}.`;
    throw new WaylineError(
      'INVALID_QUERY',
      `The variable ${written} is not defined here.${advice} If it is a value, put it in quotes.`,
      at,
    );
  }

  /** A variable that no name stands for yet. No query can spell it, so no lambda can capture it. */
  fresh(written: string, kind: VariableKind = 'value'): string {
    const name = hiddenName(`${this.variables.size}:${written}`);
    this.variables.set(name, kind);
    this.scope.declare(name, kind);
    return name;
  }

  /** Hides any earlier meaning of `written`. */
  alias(written: string, name: string): string {
    this.visible.set(written, name);
    return name;
  }

  /** Gives a name that must be new to a fresh variable, or to the variable `same`. */
  introduce({ name, at }: Name, kind: VariableKind = 'value', same?: string): string {
    if (this.visible.has(name))
      throw new WaylineError('INVALID_QUERY', `The variable ${name} is already defined. Use another name.`, at);
    return this.alias(name, same ?? this.fresh(name, kind));
  }

  setKind(name: string, kind: VariableKind): void {
    this.variables.set(name, kind);
    this.scope.setKind(name, kind);
  }

  knows(expression: Expression): boolean {
    return freeVariables(expression).every((name) => this.visible.has(name) || this.variables.has(name));
  }

  /** The expression over the plan's variables. Those that it has already stay. */
  resolve(expression: Expression): Expression {
    return this.typed(
      rewrite(expression, (node, bound) => {
        if (node.kind === 'subquery') return this.resolveSubquery(node, bound, (operand) => this.resolve(operand));
        return node.kind === 'variable' && !this.variables.has(node.name)
          ? variable(this.require(node.name, node.at), node.at)
          : undefined;
      }),
    );
  }

  /** Plans it with those of its names that are known here, or `bound` by a loop around it. */
  resolveSubquery(
    node: Expression & { kind: 'subquery' },
    bound: readonly string[],
    resolve: (operand: Expression) => Expression,
  ): Expression {
    if (typeof node.body === 'number') return node;
    const [names, operands]: [string[], Expression[]] = [[], []];
    for (const [index, operand] of node.operands.entries()) {
      const isBound = operand.kind === 'variable' && bound.includes(operand.name);
      if (!isBound && operand.kind === 'variable' && operand.isOptional && !this.knows(operand)) continue;
      names.push(node.names[index]);
      operands.push(isBound ? operand : resolve(operand));
    }
    const narrowed = { ...node, names, operands };
    return { ...narrowed, body: (this.planner as SubqueryPlanner).planExpression(narrowed, this) };
  }

  /** A resolved expression, in which Cypher divides integers as such. */
  typed(expression: Expression): Expression {
    return this.planner?.dividesIntegers
      ? withIntegerDivision(expression, (name) => this.depths.get(name))[0]
      : expression;
  }

  depthOf(value: Expression): Depth {
    if (!this.planner?.dividesIntegers) return UNKNOWN;
    return value.kind === 'parameter'
      ? (this.depths.get(value.name) ?? UNKNOWN)
      : withIntegerDivision(value, (name) => this.depths.get(name))[1];
  }

  noteDepth(name: string, depth: Depth): string {
    if (!Number.isNaN(depth)) this.depths.set(name, depth);
    return name;
  }
}

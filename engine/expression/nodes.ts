import { type Position, unsupported } from '../model/errors.js';
import type { Value } from './values.js';

export type LabelExpression =
  | { readonly kind: 'label'; readonly name: string }
  | { readonly kind: 'any' }
  | { readonly kind: 'not' | 'and' | 'or'; readonly operands: readonly LabelExpression[] };

/** What it gives of its rows: whether there is one, their number, the list of their one column, or its first item. */
export type SubqueryForm = 'exists' | 'count' | 'collect' | 'value';

/** Every node keeps its children in `operands`, so one walk serves all kinds. */
export type Expression = { readonly operands: readonly Expression[]; readonly at: Position | undefined } & (
  | { readonly kind: 'literal'; readonly value: Value }
  | { readonly kind: 'parameter' | 'property'; readonly name: string }
  /** `isOptional`: a name in a subquery, which is that query's own unless it is known outside. */
  | { readonly kind: 'variable'; readonly name: string; readonly isOptional?: boolean }
  /** It knows its operands as `names`. `body` is its syntax tree; once planned, its index among the plan's subqueries. */
  | {
      readonly kind: 'subquery';
      readonly form: SubqueryForm;
      readonly body: object | number;
      readonly names: readonly string[];
      /** Whether it calls `rand()`. */
      readonly isRandom?: boolean;
    }
  /** `name` is a key of the operator tables. Dialects that differ in meaning use different names. */
  | { readonly kind: 'operation'; readonly name: string }
  | { readonly kind: 'call'; readonly name: string; readonly library: 'standard' | 'aql'; readonly isDistinct: boolean }
  | { readonly kind: 'lambda'; readonly parameters: readonly string[] }
  | { readonly kind: 'labelTest'; readonly labels: LabelExpression }
);

const NONE: readonly Expression[] = [];

export const literal = (value: Value, at?: Position): Expression => ({ kind: 'literal', value, operands: NONE, at });
export const parameter = (name: string, at?: Position): Expression => ({ kind: 'parameter', name, operands: NONE, at });
export const variable = (name: string, at?: Position): Expression => ({ kind: 'variable', name, operands: NONE, at });

export function property(subject: Expression, name: string, at?: Position): Expression {
  return { kind: 'property', name, operands: [subject], at };
}

export function operation(name: string, operands: readonly Expression[], at?: Position): Expression {
  return { kind: 'operation', name, operands, at };
}

export function call(name: string, operands: readonly Expression[], at?: Position): Expression {
  return { kind: 'call', name, library: 'standard', isDistinct: false, operands, at };
}

export function lambda(parameters: readonly string[], body: Expression): Expression {
  return { kind: 'lambda', parameters, operands: [body], at: undefined };
}

export function labelTest(subject: Expression, labels: LabelExpression, at?: Position): Expression {
  return { kind: 'labelTest', labels, operands: [subject], at };
}

/** No query can spell a name that starts with NUL. */
export const hiddenName = (hint: string): string => `\0${hint}`;
export const isHidden = (name: string): boolean => name.startsWith('\0');

export function isOperation(expression: Expression, ...names: string[]): boolean {
  return expression.kind === 'operation' && names.includes(expression.name);
}

export function conjuncts(condition: Expression | undefined): Expression[] {
  if (condition === undefined) return [];
  return isOperation(condition, 'and') ? condition.operands.flatMap(conjuncts) : [condition];
}

export function conjunction(conditions: readonly Expression[]): Expression | undefined {
  return conditions.length <= 1 ? conditions[0] : operation('and', conditions);
}

export function someNode(expression: Expression, test: (node: Expression) => boolean): boolean {
  return test(expression) || expression.operands.some((operand) => someNode(operand, test));
}

/** Replaces nodes from the top down. `replace` is not asked about variables that a lambda binds. */
export function rewrite(
  expression: Expression,
  replace: (node: Expression, bound: readonly string[]) => Expression | undefined,
  bound: readonly string[] = [],
): Expression {
  if (expression.kind === 'variable' && bound.includes(expression.name)) return expression;
  const replacement = replace(expression, bound);
  if (replacement !== undefined || expression.operands.length === 0) return replacement ?? expression;
  const inner = expression.kind === 'lambda' ? [...bound, ...expression.parameters] : bound;
  const operands = expression.operands.map((operand) => rewrite(operand, replace, inner));
  return operands.every((operand, i) => operand === expression.operands[i]) ? expression : { ...expression, operands };
}

export function renameVariables(expression: Expression, names: ReadonlyMap<string, string>): Expression {
  return rewrite(expression, (node) => {
    const name = node.kind === 'variable' ? names.get(node.name) : undefined;
    return name === undefined ? undefined : variable(name, node.at);
  });
}

export function freeVariables(expression: Expression): string[] {
  const names = new Set<string>();
  rewrite(expression, (node) => {
    if (node.kind === 'variable') names.add(node.name);
    return undefined;
  });
  return [...names];
}

/** The stored properties that the expression reads from a variable. */
export function propertiesRead(expression: Expression, name: string): string[] {
  const [subject] = expression.operands;
  if (expression.kind !== 'property' || subject.kind !== 'variable') {
    const isShadowed = expression.kind === 'lambda' && expression.parameters.includes(name);
    return isShadowed ? [] : expression.operands.flatMap((operand) => propertiesRead(operand, name));
  }
  return subject.name === name && !['_id', '_key', '_from', '_to'].includes(expression.name) ? [expression.name] : [];
}

export function labelNames(labels: LabelExpression): string[] {
  if (labels.kind === 'any') return [];
  return labels.kind === 'label' ? [labels.name] : labels.operands.flatMap(labelNames);
}

export function matchesLabels(test: LabelExpression, labels: readonly string[]): boolean {
  switch (test.kind) {
    case 'label':
      return labels.includes(test.name);
    case 'any':
      return labels.length > 0;
    case 'not':
      return !matchesLabels(test.operands[0], labels);
    case 'and':
      return test.operands.every((operand) => matchesLabels(operand, labels));
    case 'or':
      return test.operands.some((operand) => matchesLabels(operand, labels));
  }
}

/** The name that `subject.name` reads, where the expression has that form. */
export function attributeName(expression: Expression): string | undefined {
  const key = isOperation(expression, 'aql at') ? expression.operands[1] : undefined;
  return key?.kind === 'literal' && typeof key.value === 'string' ? key.value : undefined;
}

export function isVariable(expression: Expression | undefined, name: string): boolean {
  return expression?.kind === 'variable' && expression.name === name;
}

/** `names` are in lower case. */
export function isCall(expression: Expression, ...names: string[]): boolean {
  return expression.kind === 'call' && names.includes(expression.name.toLowerCase());
}

/** The property that the expression reads from its first operand, however the dialect spells that. */
export function propertyName(expression: Expression): string | undefined {
  if (expression.kind === 'property') return expression.name;
  const isId = isCall(expression, 'id', 'element_id', 'elementid') && expression.operands.length === 1;
  return isId ? '_id' : attributeName(expression);
}

export function countNodes(expression: Expression): number {
  return expression.operands.reduce((count, operand) => count + countNodes(operand), 1);
}

/** Whether its evaluation can take long, and pause meanwhile. */
export function hasLoop(expression: Expression): boolean {
  return someNode(expression, ({ kind }) => kind === 'lambda' || kind === 'subquery');
}

export function hasSubquery(expression: Expression): boolean {
  return someNode(expression, ({ kind }) => kind === 'subquery');
}

/** The first part that may give another value each time. What has one must be evaluated exactly where it is written. */
export function randomPart(expression: Expression): Expression | undefined {
  if (expression.kind === 'subquery' ? expression.isRandom : isCall(expression, 'rand')) return expression;
  for (const operand of expression.operands) {
    const found = randomPart(operand);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** For a `place` whose expression is cached, or evaluated any number of times. */
export function refuseRandom(expression: Expression, place: string): void {
  const part = randomPart(expression);
  if (part === undefined) return;
  const advice = 'Draw the number first, in WITH or LET, or store one on each city or road.';
  throw unsupported(`rand() in ${place}`, part.at as Position, advice);
}

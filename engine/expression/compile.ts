import { type Position, unsupported, WaylineError } from '../model/errors.js';
import { nearestName } from '../model/suggest.js';
import { AGGREGATES, type AggregateCall, accumulatorFor, isAggregate } from './aggregates.js';
import { AQL_FUNCTIONS, LACKING_AQL_FUNCTIONS } from './aql-functions.js';
import { AQL_OPERATORS } from './aql-operators.js';
import { ROW_FUEL, refuel, spend } from './fuel.js';
import { type Expression, freeVariables, matchesLabels } from './nodes.js';
import { asList, asTruth, type Context, type Evaluator, invoke, type Operand, type Operator } from './operator.js';
import type { Scope } from './scope.js';
import { LACKING_STANDARD_FUNCTIONS, STANDARD_FUNCTIONS } from './standard-functions.js';
import { readOrFail, STANDARD_OPERATORS } from './standard-operators.js';
import { EvaluationError, isElement, type Row, wrongType } from './values.js';

export type Condition = (row: Row, context: Context) => boolean;

export function compileExpression(expression: Expression, scope: Scope, fuel: number = ROW_FUEL): Evaluator {
  const evaluate = compileNode(expression, scope);
  if (expression.operands.length === 0) return evaluate;
  return (row, context) => {
    refuel(fuel);
    return evaluate(row, context);
  };
}

/** Holds where every condition is true; null does not hold. */
export function compileConditions(conditions: readonly Expression[], scope: Scope, fuel: number = ROW_FUEL): Condition {
  const tests = conditions.map((condition) => {
    const evaluate = compileNode(condition, scope);
    return located((row, context) => asTruth(evaluate(row, context)), condition.at);
  });
  return (row, context) => {
    refuel(fuel);
    for (const test of tests) if (test(row, context) !== true) return false;
    return true;
  };
}

/** The group variable over which an aggregate runs within one row, as in `sum(e.distance)`. */
export function groupVariableOf(call: AggregateCall, scope: Scope): string | undefined {
  const [argument] = call.operands;
  if (argument === undefined) return undefined;
  // `max(size(e))` and `collect(e)` treat the list as a value, and run over rows.
  const readsItem = (node: Expression, name: string): boolean =>
    node.kind === 'property' && node.operands[0].kind === 'variable'
      ? node.operands[0].name === name
      : !isAggregate(node) && node.operands.some((operand) => readsItem(operand, name));
  return freeVariables(argument).find((name) => scope.find(name)?.kind === 'group' && readsItem(argument, name));
}

export function checkArity(call: AggregateCall, min: number, max: number): void {
  const count = call.operands.length;
  if (count >= min && count <= max) return;
  const wanted = max === Infinity ? `at least ${min}` : min === max ? `${min}` : `${min} to ${max}`;
  throw new WaylineError('INVALID_QUERY', `${call.name}() takes ${wanted} argument(s), not ${count}.`, call.at);
}

export function located(evaluate: Evaluator, at: Position | undefined): Evaluator {
  if (at === undefined) return evaluate;
  return (row, context) => {
    try {
      return evaluate(row, context);
    } catch (error) {
      throw error instanceof EvaluationError ? new WaylineError(error.code, error.message, at) : error;
    }
  };
}

function compileNode(expression: Expression, scope: Scope): Operand {
  const { at } = expression;
  const operands = (): Operand[] => expression.operands.map((operand) => compileNode(operand, scope));
  switch (expression.kind) {
    case 'literal': {
      const { value } = expression;
      return () => value;
    }
    case 'parameter': {
      const { name } = expression;
      return (_, context) => context.parameters.get(name) ?? null;
    }
    case 'variable': {
      const { slot } = scope.require(expression.name, at);
      return (row) => row[slot] ?? null;
    }
    case 'property': {
      const [[subject], { name }] = [operands(), expression];
      return located((row, context) => readOrFail(subject(row, context), name), at);
    }
    case 'labelTest': {
      const [[subject], { labels }] = [operands(), expression];
      return located((row, context) => {
        const element = subject(row, context);
        if (element !== null && !isElement(element)) throw wrongType('a city or a road', element);
        return element && matchesLabels(labels, element.labels);
      }, at);
    }
    case 'lambda':
      return compileLambda(expression.parameters, expression.operands[0], scope);
    case 'operation': {
      const operator = (STANDARD_OPERATORS.get(expression.name) ?? AQL_OPERATORS.get(expression.name)) as Operator;
      return located(operator(operands()), at);
    }
    case 'call':
      return located(
        isAggregate(expression) ? compileGroupAggregate(expression, scope) : findFunction(expression)(operands()),
        at,
      );
  }
}

function compileLambda(parameters: readonly string[], body: Expression, scope: Scope): Operand {
  const inner = scope.copy();
  const slots = parameters.map((name) => inner.declare(name));
  const evaluate = compileNode(body, inner);
  const steps = countNodes(body) >> 2;
  const counted: Evaluator = (row, context) => {
    spend(steps);
    return evaluate(row, context);
  };
  return Object.assign(counted, { slots });
}

function countNodes(expression: Expression): number {
  return expression.operands.reduce((count, operand) => count + countNodes(operand), 1);
}

function compileGroupAggregate(call: AggregateCall, scope: Scope): Evaluator {
  checkArity(call, 1, 1);
  const [argument] = call.operands;
  const name =
    groupVariableOf(call, scope) ?? freeVariables(argument).find((free) => scope.find(free)?.kind === 'group');
  if (name === undefined) {
    const message = `${call.name}() aggregates over rows, which only RETURN and WITH can do, and not inside another aggregate.`;
    throw new WaylineError('INVALID_QUERY', message, call.at);
  }
  const { slot } = scope.require(name);
  const each = compileLambda([name], argument, scope);
  return (row, context) => {
    const accumulator = accumulatorFor(call);
    const items = asList(row[slot] ?? []);
    spend(items.length);
    for (const item of items) accumulator.add(invoke(each, row, context, item));
    return accumulator.result();
  };
}

function findFunction(call: AggregateCall): Operator {
  const name = call.name.toLowerCase();
  const isAql = call.library === 'aql';
  const table = isAql ? AQL_FUNCTIONS : STANDARD_FUNCTIONS;
  const definition = table.get(name);
  if (definition === undefined) {
    const isLacking = isAql
      ? LACKING_AQL_FUNCTIONS.test(name)
      : LACKING_STANDARD_FUNCTIONS.includes(name) || name.includes('.');
    const nearest = nearestName(name, [...table.keys(), ...(isAql ? [] : AGGREGATES.keys())]);
    const advice = nearest === undefined ? '' : `Did you mean ${isAql ? nearest.toUpperCase() : nearest}()?`;
    if (isLacking) throw unsupported(`the function ${call.name}()`, call.at as Position, advice);
    throw new WaylineError('INVALID_QUERY', `There is no function ${call.name}(). ${advice}`.trim(), call.at);
  }
  if (call.isDistinct)
    throw new WaylineError('INVALID_QUERY', `DISTINCT goes in an aggregate, which ${call.name}() is not.`, call.at);
  checkArity(call, definition.minArguments, definition.maxArguments);
  return definition.operator;
}

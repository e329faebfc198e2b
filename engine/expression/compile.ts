import { SHAPE_PROPERTY } from '../graph/line-string.js';
import { type Position, unsupported, WaylineError } from '../model/errors.js';
import { nearestName } from '../model/suggest.js';
import { countSteps } from '../runtime/stretch.js';
import { AGGREGATES, type AggregateCall, accumulatorWithin, isAggregate } from './aggregates.js';
import { AQL_FUNCTIONS, LACKING_AQL_FUNCTIONS } from './aql-functions.js';
import { AQL_OPERATORS } from './aql-operators.js';
import { bytesOfFlattened, bytesOfText, OBJECT_BYTES } from './bytes.js';
import { compileCall, located } from './call.js';
import { bytesMade, keepAtMost, ROW_FUEL, refuel, spend } from './fuel.js';
import { type Expression, freeVariables, isOperation, type LabelExpression, matchesLabels } from './nodes.js';
import {
  AS_COPY,
  asList,
  asTruth,
  type Context,
  type Evaluator,
  invoke,
  lazy,
  type Operand,
  type Operator,
} from './operator.js';
import { readOrFail } from './read.js';
import type { Scope } from './scope.js';
import { LACKING_STANDARD_FUNCTIONS, STANDARD_FUNCTIONS } from './standard-functions.js';
import { STANDARD_OPERATORS } from './standard-operators.js';
import { compileSubquery } from './subquery.js';
import { CityValue, isElement, RoadValue, type Row, type Value, wrongType } from './values.js';

export { located };

export type Condition = (row: Row, context: Context) => boolean;

export function compileExpression(expression: Expression, scope: Scope, fuel: number = ROW_FUEL): Evaluator {
  const evaluate = compileNode(expression, scope);
  if (isLeaf(expression)) {
    return (row, context) => {
      keepAtMost(0);
      return evaluate(row, context);
    };
  }
  const steps = stepsOfNodes(expression);
  return (row, context) => {
    refuel(fuel, context.run);
    if (steps > 0) countSteps(steps);
    return withoutGarbage(evaluate(row, context), 0);
  };
}

/** Holds where every condition is true; null does not hold. */
export function compileConditions(conditions: readonly Expression[], scope: Scope, fuel: number = ROW_FUEL): Condition {
  const tests = conditions.map((condition) => {
    const evaluate = compileNode(condition, scope);
    return located((row, context) => asTruth(evaluate(row, context)), condition.at);
  });
  const steps = conditions.reduce((sum, condition) => sum + stepsOfNodes(condition), 0);
  return (row, context) => {
    refuel(fuel, context.run);
    if (steps > 0) countSteps(steps);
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

function compileNode(expression: Expression, scope: Scope): Operand {
  const { at } = expression;
  const operands = (): Operand[] => expression.operands.map((operand) => compileNode(operand, scope));
  switch (expression.kind) {
    case 'literal': {
      const { value } = expression;
      return Object.assign(() => value, { value });
    }
    case 'parameter': {
      const { name } = expression;
      return (_, context) => context.parameters.get(name) ?? null;
    }
    case 'variable': {
      const { slot } = scope.require(expression.name);
      return (row) => row[slot] ?? null;
    }
    case 'property':
      return compileProperty(expression.operands[0], expression.name, scope, at);
    case 'labelTest': {
      const [[subject], { labels }] = [operands(), expression];
      return located((row, context) => {
        const element = subject(row, context);
        if (element !== null && !isElement(element)) throw wrongType('a city or a road', element);
        return element && matchesLabels(labels, element.labels);
      }, at);
    }
    case 'subquery':
      return compileSubquery(expression.form, expression.body as number, operands(), at);
    case 'lambda':
      return compileLambda(expression.parameters, expression.operands[0], scope);
    case 'operation': {
      if (isListOfLiterals(expression)) {
        const list = expression.operands.map((item): Value => (item.kind === 'literal' ? item.value : null));
        return () => list;
      }
      const operator = (STANDARD_OPERATORS.get(expression.name) ?? AQL_OPERATORS.get(expression.name)) as Operator;
      return compileCall(operator, operands(), at);
    }
    case 'call':
      if (isAggregate(expression)) return compileGroupAggregate(expression, scope);
      return compileCall(findFunction(expression), operands(), at);
  }
}

function compileProperty(subject: Expression, name: string, scope: Scope, at: Position | undefined): Evaluator {
  const evaluate = compileNode(subject, scope);
  const general = located((row, context) => readOrFail(evaluate(row, context), name), at);
  if (subject.kind !== 'variable' || name[0] === '_' || name === SHAPE_PROPERTY) return general;
  // The commonest expression of all, a stored property of a city or road, makes nothing and cannot fail.
  const { slot } = scope.require(subject.name);
  return (row, context) => {
    const value = row[slot];
    if (value instanceof RoadValue) return value.graph.roads.value(value.slot, name);
    return value instanceof CityValue ? value.graph.cities.value(value.slot, name) : general(row, context);
  };
}

function compileLambda(parameters: readonly string[], body: Expression, scope: Scope): Operand {
  const inner = scope.copy();
  const slots = parameters.map((name) => inner.declare(name));
  const evaluate = compileNode(body, inner);
  if (isLeaf(body)) return Object.assign(evaluate, { slots });
  const steps = stepsOfNodes(body);
  const counted: Evaluator = (row, context) => {
    if (steps > 0) spend(steps);
    const before = bytesMade();
    return withoutGarbage(evaluate(row, context), before);
  };
  return Object.assign(counted, { slots });
}

/** A result that holds no other values keeps nothing else alive of what was made since `bytesBefore`. */
function withoutGarbage(result: Value, bytesBefore: number): Value {
  const made = bytesMade() - bytesBefore;
  if (made === 0) return result;
  if (typeof result === 'string') {
    if (made > 2 * bytesOfText(result.length)) keepAtMost(bytesBefore + bytesOfFlattened(result));
  } else if (typeof result !== 'object' || result === null) keepAtMost(bytesBefore);
  else if (isElement(result)) keepAtMost(bytesBefore + OBJECT_BYTES);
  return result;
}

function isLeaf({ kind }: Expression): boolean {
  return kind === 'literal' || kind === 'parameter' || kind === 'variable';
}

/** Such a list is made once, so `IN` can index it. */
function isListOfLiterals(expression: Expression): boolean {
  return isOperation(expression, 'list') && expression.operands.every(({ kind }) => kind === 'literal');
}

/** What evaluating the nodes costs, whatever their values. */
function stepsOfNodes(expression: Expression): number {
  const countLabels = (labels: LabelExpression): number =>
    'operands' in labels ? labels.operands.reduce((count, operand) => count + countLabels(operand), 1) : 1;
  const countNodes = (node: Expression): number => {
    const own = node.kind === 'labelTest' ? countLabels(node.labels) : 1;
    return isListOfLiterals(node) ? 1 : node.operands.reduce((count, operand) => count + countNodes(operand), own);
  };
  return countNodes(expression) >> 2;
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
  const aggregate = lazy(
    ([group, each]) =>
      (row, context) => {
        const accumulator = accumulatorWithin(call);
        for (const item of asList(group(row, context))) accumulator.add(invoke(each, row, context, item));
        return accumulator.result();
      },
    AS_COPY,
  );
  return compileCall(aggregate, [(row) => row[slot] ?? [], compileLambda([name], argument, scope)], call.at);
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

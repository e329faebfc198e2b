import type { Expression } from '../expression/nodes.js';
import type { Properties } from '../graph/properties.js';

// Most costs and filters are plain arithmetic on a road's numbers, and are evaluated for every road. These forms skip
// the general evaluator. NaN stands for anything unusual, such as a null or a division by zero, and hands over to it.

type Quick = (properties: Properties) => number;

const finite = (value: number): number => (value - value === 0 ? value : Number.NaN);

const OPERATORS: Readonly<Record<string, ((a: Quick, b: Quick) => Quick) | undefined>> = {
  '+': (a, b) => (road) => finite(a(road) + b(road)),
  '-': (a, b) => (road) => finite(a(road) - b(road)),
  '*': (a, b) => (road) => finite(a(road) * b(road)),
  '/': (a, b) => (road) => finite(a(road) / b(road)),
  '%': (a, b) => (road) => a(road) % b(road),
};

const COMPARISONS: Readonly<Record<string, ((difference: number) => boolean) | undefined>> = {
  '=': (difference) => difference === 0,
  '<>': (difference) => difference !== 0,
  '<': (difference) => difference < 0,
  '<=': (difference) => difference <= 0,
  '>': (difference) => difference > 0,
  '>=': (difference) => difference >= 0,
};

/** Null unless the expression is arithmetic on numbers and on properties of the variable `road`. */
export function quickNumber(expression: Expression, road: string): Quick | null {
  if (expression.kind === 'literal') {
    const { value } = expression;
    return typeof value === 'number' ? () => value : null;
  }
  if (expression.kind === 'property') {
    const [{ name }, [subject]] = [expression, expression.operands];
    if (subject.kind !== 'variable' || subject.name !== road) return null;
    return (properties) => {
      const value = properties[name];
      return typeof value === 'number' ? value : Number.NaN;
    };
  }
  return expression.kind === 'operation' ? combine(OPERATORS[expression.name], expression, road) : null;
}

/** Null unless the condition compares two such numbers. The test gives undefined to hand over. */
export function quickTest(
  condition: Expression,
  road: string,
): ((properties: Properties) => boolean | undefined) | null {
  const holds = condition.kind === 'operation' ? COMPARISONS[condition.name] : undefined;
  const difference = holds && combine(OPERATORS['-'], condition, road);
  if (!holds || !difference) return null;
  return (properties) => {
    const value = difference(properties);
    return Number.isNaN(value) ? undefined : holds(value);
  };
}

function combine(
  operator: ((a: Quick, b: Quick) => Quick) | undefined,
  { operands }: Expression,
  road: string,
): Quick | null {
  const [a, b] = operator ? operands.map((operand) => quickNumber(operand, road)) : [];
  return operator && a && b ? operator(a, b) : null;
}

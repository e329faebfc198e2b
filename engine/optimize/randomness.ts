import { type Expression, randomPart, refuseRandom } from '../expression/nodes.js';
import type { Operator } from '../plan/nodes.js';
import { mapExpressions } from '../plan/walk.js';

/** Whether an operator calls `rand()`. A pattern may not, since a search tests a city or road any number of times. */
export function drawsRandomly(operators: readonly Operator[]): boolean {
  let draws = false;
  for (const operator of operators) {
    const isMatching = operator.kind === 'search' || operator.kind === 'cities' || operator.kind === 'roads';
    mapExpressions(operator, (expression): Expression => {
      if (isMatching) refuseRandom(expression, 'a pattern, its cost or its filter');
      draws ||= randomPart(expression) !== undefined;
      return expression;
    });
  }
  return draws;
}

import { type Expression, isCall, isVariable, renameVariables, rewrite, variable } from '../expression/nodes.js';
import { HEAD, TAIL } from '../metric/roles.js';
import type { Operator, Search } from '../plan/nodes.js';
import { soleLeg } from '../plan/pattern.js';
import { lastReads, mapExpressions } from '../plan/walk.js';
import type { Rule } from './rule.js';

const isOne = (bound: Expression | null | undefined): boolean => bound?.kind === 'literal' && bound.value === 1;

/** A road that is repeated exactly once, as in AQL's `1..1`, becomes a plain road, which is also the path's last. */
export const unrollSingleRoads: Rule = (operators, { output }) => {
  const reads = lastReads(operators, output);
  const roadOfPath = new Map<string, string>();
  const lastRoad = (node: Expression): Expression | undefined => {
    const [list] = isCall(node, 'last') ? node.operands : [];
    const found = list && isCall(list, 'edges') && [...roadOfPath].find(([path]) => isVariable(list.operands[0], path));
    return found ? variable(found[1]) : undefined;
  };
  return operators.map((given): Operator => {
    const operator = roadOfPath.size === 0 ? given : mapExpressions(given, (each) => rewrite(each, lastRoad));
    if (operator.kind !== 'search' || operator.selector || operator.prefixCondition) return operator;
    const leg = soleLeg(operator.pattern);
    if (!leg || !isOne(leg.quantifier?.min) || !isOne(leg.quantifier?.max) || leg.road.cost) return operator;
    if ([...leg.roles.keys()].some((name) => reads.has(name))) return operator;
    const ends = new Map([...leg.roles].map(([name, role]) => [name, endFor(role, operator) ?? name]));
    const conditions = leg.conditions.map((condition) => renameVariables(condition, ends));
    roadOfPath.set(operator.path, leg.road.variable);
    return {
      ...operator,
      pattern: { steps: operator.pattern.steps.with(1, leg.road), conditions },
      distinguishing: [],
    };
  });
};

function endFor(role: string, { first, last }: Search): string | undefined {
  if (role === TAIL) return first.name;
  return role === HEAD ? last.name : undefined;
}

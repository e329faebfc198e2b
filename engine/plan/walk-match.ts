import type { Expression } from '../expression/nodes.js';
import type { CostClause } from '../language/ast.js';
import type { End, Roads, Search } from './nodes.js';
import { mapSegment, variablesOf } from './pattern.js';

export type Mapper = (expression: Expression) => Expression;

export function mapSearch(operator: Search, map: Mapper): Search {
  const { selector, prefixCondition: prefix, through, ceilings, budgets, tradeOff } = operator;
  const mapSum = (sum: CostClause): CostClause => ({ ...sum, expression: map(sum.expression) });
  return {
    ...operator,
    ...mapMatch(operator, map),
    selector: selector?.count ? { ...selector, count: map(selector.count) } : selector,
    prefixCondition: prefix && { ...prefix, condition: map(prefix.condition) },
    through: through && mapEnd(through, map),
    ceilings: ceilings?.map(map),
    tradeOff: tradeOff && mapSum(tradeOff),
    budgets: budgets?.map((budget) => ({
      ...budget,
      sum: mapSum(budget.sum),
      max: map(budget.max),
      resetAt: budget.resetAt && mapEnd(budget.resetAt, map),
      condition: budget.condition && map(budget.condition),
    })),
  };
}

export function mapMatch(
  { first, last, pattern }: Roads | Search,
  map: Mapper,
): Pick<Search, 'first' | 'last' | 'pattern'> {
  return { first: mapEnd(first, map), last: mapEnd(last, map), pattern: mapSegment(pattern, map) };
}

export function mapEnd(end: End, map: Mapper): End {
  const { seek } = end;
  const lookUps = seek?.lookUps.map((lookUp) => ({ ...lookUp, value: map(lookUp.value) })) ?? [];
  return {
    ...end,
    conditions: end.conditions.map(map),
    borrowed: end.borrowed?.map((each) => ({ ...each, value: map(each.value) })),
    seek: seek && { ...seek, lookUps, condition: map(seek.condition) },
  };
}

export function bindsOfMatch(operator: Roads | Search): string[] {
  const given = boundEnds(operator);
  const own = [...variablesOf(operator.pattern).filter((name) => !given.includes(name)), operator.path];
  if (operator.kind === 'roads') return own;
  const { cost, length, prefixCondition: prefix, through, budgets = [] } = operator;
  return [
    ...own,
    cost,
    length,
    ...(prefix ? [prefix.path, prefix.weight] : []),
    ...[through, ...budgets.map(({ resetAt }) => resetAt)].flatMap((cities) => cities?.name ?? []),
  ];
}

export function boundEnds({ first, last }: Roads | Search): string[] {
  return [first, last].filter(({ isBound }) => isBound).map(({ name }) => name);
}

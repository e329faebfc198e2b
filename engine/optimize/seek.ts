import { type Expression, freeVariables, isOperation, isVariable, propertyName } from '../expression/nodes.js';
import type { End, LookUp, Search, Seek } from '../plan/nodes.js';
import { bindsOf } from '../plan/walk.js';
import { bare } from './facts.js';
import { forEach, type Rule } from './rule.js';

/** Lists an end by its ids, by the road beside it, or by an index, instead of testing every city. */
export const seek: Rule = forEach(['cities', 'search'], (operator) => {
  const own = new Set(bindsOf(operator));
  if (operator.kind === 'cities') return { ...operator, city: withSeek(operator.city, [], own) };
  const [first, last] = [
    withSeek(operator.first, besideRoad(operator, 1, own), own),
    withSeek(operator.last, besideRoad(operator, -2, own), own),
  ];
  const { steps, conditions } = operator.pattern;
  const readers = new Map<string, Expression[]>(steps.map((step) => [step.kind === 'city' ? step.variable : '', []]));
  for (const condition of conditions) for (const name of freeVariables(condition)) readers.get(name)?.push(condition);
  const stops = steps
    .slice(1, -1)
    .flatMap((step) =>
      step.kind === 'city'
        ? [withSeek({ name: step.variable, conditions: readers.get(step.variable) ?? [] }, [], own)]
        : [],
    )
    .flatMap(({ name, seek }) => (seek ? [{ name, seek, conditions: [] }] : []));
  return { ...operator, first, last, stops };
});

const usesIndex = ({ lookUps }: Seek): boolean => lookUps.some(({ by }) => by === 'property');

function withSeek(end: End, others: readonly Seek[], own: ReadonlySet<string>): End {
  if (end.isBound) return end;
  const seeks = end.conditions.flatMap((condition): Seek[] => {
    const lookUps = lookUpsFor(condition, end.name, own);
    return lookUps ? [{ lookUps, condition, isExact: lookUps.every(({ by }) => by !== 'property') }] : [];
  });
  const chosen = [...seeks, ...others].find((each) => !usesIndex(each)) ?? seeks[0];
  if (chosen === undefined) return end;
  return { ...end, seek: chosen, conditions: end.conditions.filter((condition) => condition !== chosen.condition) };
}

/** A named road at `index` among the steps leaves two cities for the end. Its condition stays in the pattern. */
function besideRoad({ pattern }: Search, index: number, own: ReadonlySet<string>): Seek[] {
  const road = pattern.steps.at(index);
  if (
    road?.kind === 'loop' &&
    road.along &&
    road.quantifier.min.kind === 'literal' &&
    road.quantifier.min.value !== 0
  ) {
    const lookUp: LookUp = { by: 'road', value: road.along, isList: false, item: index > 0 ? 0 : -1 };
    return [{ lookUps: [lookUp], condition: road.along, isExact: true }];
  }
  if (road?.kind !== 'road') return [];
  return pattern.conditions.flatMap((condition) => {
    const found = lookUpsFor(condition, road.variable, own);
    if (!found || found.some(({ by }) => by === 'property')) return [];
    const lookUps = found.map((lookUp): LookUp => ({ ...lookUp, by: lookUp.by === 'city' ? 'road' : 'roadId' }));
    return [{ lookUps, condition, isExact: true }];
  });
}

/** Look-ups that find every element `name` that meets the condition. Their values read none of `own`. */
function lookUpsFor(written: Expression, name: string, own: ReadonlySet<string>): LookUp[] | undefined {
  const condition = bare(written);
  if (isOperation(condition, 'or', 'aql or')) {
    const parts = condition.operands.map((part) => lookUpsFor(part, name, own));
    return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  }
  const isList = isOperation(condition, 'in', 'aql in');
  if (!isList && !isOperation(condition, '=', 'aql ==', 'aql hasId')) return undefined;
  const readsOwn = (expression: Expression): boolean => freeVariables(expression).some((read) => own.has(read));
  const isSwapped = isOperation(condition, '=', 'aql ==') && readsOwn(condition.operands[1]);
  const [subject, value] = isSwapped ? condition.operands.toReversed() : condition.operands;
  if (readsOwn(value)) return undefined;
  if (isOperation(condition, 'aql hasId'))
    return isVariable(subject, name) ? [{ by: 'handle', value, isList }] : undefined;
  const isAql = isOperation(condition, 'aql in', 'aql ==');
  // AQL compares whole documents by content, which no look-up serves.
  if (isVariable(subject, name)) return isAql ? undefined : [{ by: 'city', value, isList }];
  const property = isVariable(subject.operands[0], name) ? propertyName(subject) : undefined;
  if (property === undefined) return undefined;
  return [
    property === '_id' ? { by: 'id', value, isList } : { by: 'property', property, value, isList, findsNull: isAql },
  ];
}

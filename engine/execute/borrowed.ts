import { compileExpression } from '../expression/compile.js';
import type { Context } from '../expression/operator.js';
import type { Scope } from '../expression/scope.js';
import { CityValue, isList, RoadValue, type Row, type Value } from '../expression/values.js';
import type { Borrowed } from '../plan/nodes.js';
import { countSteps } from '../runtime/stretch.js';

const isRoad = (value: Value): boolean => value instanceof RoadValue;

function fits(value: Value, kind: Borrowed['kind']): boolean {
  if (kind !== 'list of roads') return kind === 'city' ? value instanceof CityValue : isRoad(value);
  if (isList(value)) countSteps(value.length);
  return isList(value) && value.every((item) => item === null || isRoad(item));
}

/** Null matches nothing as a matter of course. Any other value of the wrong kind is most likely an id. */
export function compileWarning({ name, value, kind }: Borrowed, scope: Scope): (row: Row, context: Context) => void {
  const evaluate = compileExpression(value, scope);
  const advice = {
    city: `To find a city by its id, write (city {_id: ${name}}).`,
    road: `To find a road by its id, write -[road {_id: ${name}}]->.`,
    'list of roads': `To follow roads by their ids, write -[* (road, city | road._id IN ${name})]->.`,
  }[kind];
  const message = `${name} is not a ${kind}, so it matches nothing in the pattern. ${advice}`;
  return (row, context) => {
    const found = evaluate(row, context);
    if (found !== null && !fits(found, kind)) context.warn('NOT_AN_ELEMENT', message);
  };
}

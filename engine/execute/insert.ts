import { bytesOf } from '../expression/bytes.js';
import { compileExpression } from '../expression/compile.js';
import { literal, operation } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { CityValue, describe, type MapValue, RoadValue, type Row } from '../expression/values.js';
import type { Draft } from '../graph/draft.js';
import { WaylineError } from '../model/errors.js';
import type { NewElement } from '../plan/nodes.js';
import type { Environment } from './environment.js';

/** Makes one row's changes, and may add to the row. */
export type RowWriter = (row: Row, draft: Draft, environment: Environment) => void;

export function compileInsert(element: NewElement, refusesNull: boolean, scope: Scope): RowWriter {
  const contentsFor = compileContents(element, refusesNull, scope);
  const slot = element.name === undefined ? undefined : scope.require(element.name).slot;
  if (element.kind === 'city') {
    return (row, draft, environment) => {
      const city = draft.insertCity({ ...contentsFor(row, environment), labels: element.labels });
      row[slot as number] = new CityValue(draft.current, city);
    };
  }
  const endSlots = [element.from, element.to].map((name) => scope.require(name).slot);
  return (row, draft, environment) => {
    const [from, to] = endSlots.map((endSlot) => {
      const end = row[endSlot] ?? null;
      if (end instanceof CityValue && end.graph.uid === draft.current.uid) return end.slot;
      const message = `Each end of a road must be a city of this graph, not ${describe(end)}.`;
      throw new WaylineError('INVALID_QUERY', message, element.at);
    });
    const road = draft.insertRoad({ ...contentsFor(row, environment), label: element.label, from, to });
    if (slot !== undefined) row[slot] = new RoadValue(draft.current, road);
  };
}

function compileContents(
  { properties, at }: NewElement,
  refusesNull: boolean,
  scope: Scope,
): (row: Row, environment: Environment) => { id: string | undefined; properties: MapValue } {
  const evaluate = compileExpression(
    operation(
      'map',
      properties.flatMap(({ key, value }) => [literal(key), value]),
    ),
    scope,
  );
  return (row, environment) => {
    const all = evaluate(row, environment) as MapValue;
    const missing = refusesNull ? properties.find(({ key }) => (all[key] ?? null) === null) : undefined;
    if (missing)
      throw new WaylineError(
        'INVALID_QUERY',
        `MERGE cannot find or write the property ${missing.key}, which is null. Set it with ON CREATE SET.`,
        at,
      );
    const { _id: id = null, ...rest } = all;
    environment.run.charge(bytesOf(rest));
    if (id === null || typeof id === 'string') return { id: id ?? undefined, properties: rest };
    throw new WaylineError(
      'BAD_USER_INPUT',
      `_id must be a string, not ${describe(id)}. Quote it, or use toString().`,
      at,
    );
  };
}

import {
  type FieldNode,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  getArgumentValues,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
} from 'graphql';
import { collectSubfields } from 'graphql/execution/collectFields.js';
import type { Answer } from '../engine/engine.js';
import { andThen } from './context.js';

// graphql-js spends far more on each field of each object than reading it takes. Here a selection is completed for a
// whole list, one field at a time, so that work is done once for each field. There is no handling of errors: whatever
// goes wrong is thrown, and the caller lets graphql-js do the list again and report it.

export type Field = GraphQLField<unknown, unknown>;
type Completed = Record<string, unknown>;

/** What stays the same for all objects at one place in the query. */
interface Place {
  readonly info: GraphQLResolveInfo;
  readonly context: unknown;
  readonly resolverOf: (field: Field) => Field['resolve'];
}

/** For each of `values`, what graphql-js would put into the response for the field that `place` describes. */
export function completeValues(type: GraphQLOutputType, values: readonly unknown[], place: Place): Answer<unknown[]> {
  const nullable = isNonNullType(type) ? type.ofType : type;
  const isAbsent = (value: unknown): boolean => value === null || value === undefined;
  if (nullable !== type && values.some(isAbsent)) throw new TypeError('A value that cannot be null is null.');
  if (isLeafType(nullable)) return values.map((value) => (isAbsent(value) ? null : nullable.serialize(value)));
  const present = nullable === type ? values.filter((value) => !isAbsent(value)) : values;
  const completed = isListType(nullable)
    ? completeLists(nullable.ofType, present as readonly (readonly unknown[])[], place)
    : completeObjects(nullable, present, place);
  if (present.length === values.length) return completed;
  return andThen(completed, (results) => {
    let next = 0;
    return values.map((value) => (isAbsent(value) ? null : results[next++]));
  });
}

function completeLists(
  itemType: GraphQLOutputType,
  lists: readonly (readonly unknown[])[],
  place: Place,
): Answer<unknown[]> {
  if (lists.length === 1) return andThen(completeValues(itemType, lists[0], place), (items) => [items]);
  const items: unknown[] = [];
  for (const list of lists) for (const item of list) items.push(item);
  return andThen(completeValues(itemType, items, place), (results) => {
    let end = 0;
    return lists.map(({ length }) => {
      end += length;
      return results.slice(end - length, end);
    });
  });
}

function completeObjects(type: GraphQLOutputType, sources: readonly unknown[], place: Place): Answer<Completed[]> {
  if (!isObjectType(type)) throw new TypeError('Only graphql-js completes interfaces and unions.');
  if (sources.length === 0) return [];
  const { schema, fragments, variableValues, fieldNodes } = place.info;
  const fields = [...collectSubfields(schema, fragments, variableValues, type, fieldNodes)];
  const blank: Completed = Object.fromEntries(fields.map(([key]) => [key, null]));
  const objects = sources.map((): Completed => ({ ...blank }));
  // One field after the other, so that no other is under way when one fails.
  const fillFrom = (first: number): Answer<Completed[]> => {
    for (let index = first; index < fields.length; index++) {
      const [key, nodes] = fields[index];
      const column = completeField(type, nodes, sources, place);
      if (column instanceof Promise) {
        return column.then((values) => {
          fill(objects, key, values);
          return fillFrom(index + 1);
        });
      }
      fill(objects, key, column);
    }
    return objects;
  };
  return fillFrom(0);
}

function fill(objects: readonly Completed[], key: string, values: readonly unknown[]): void {
  for (let i = 0; i < objects.length; i++) objects[i][key] = values[i];
}

function completeField(
  parentType: GraphQLObjectType,
  fieldNodes: readonly FieldNode[],
  sources: readonly unknown[],
  outer: Place,
): Answer<unknown[]> {
  const fieldName = fieldNodes[0].name.value;
  if (fieldName === '__typename') return sources.map(() => parentType.name);
  const field = parentType.getFields()[fieldName];
  const info = { ...outer.info, fieldName, fieldNodes, parentType, returnType: field.type };
  const place = { ...outer, info };
  const args = getArgumentValues(field, fieldNodes[0], info.variableValues);
  const resolve = outer.resolverOf(field);
  const values: unknown[] = [];
  let isPending = false;
  for (const source of sources) {
    let value = resolve ? resolve(source, args, outer.context, info) : (source as Completed)[fieldName];
    if (typeof value === 'function') value = value(args, outer.context, info);
    isPending ||= value instanceof Promise;
    values.push(value);
  }
  return isPending
    ? Promise.all(values).then((settled) => completeValues(field.type, settled, place))
    : completeValues(field.type, values, place);
}

import {
  coerceInputValue,
  GraphQLError,
  type GraphQLInputType,
  type GraphQLSchema,
  getNullableType,
  getVariableValues,
  isInputObjectType,
  isListType,
  typeFromAST,
  type VariableDefinitionNode,
} from 'graphql';
import { isPlainObject, readKey, writeKey } from '../../engine/graphs.js';
import { roomAfter } from '../json-size.js';
import type { Work } from '../turns.js';
import { SMALL_REQUEST_BYTES } from './request-memory.js';

export type Variables = Readonly<Record<string, unknown>>;

const MAX_ERRORS = 50;
/** What an item counts towards the next pause, beside its size. */
const ITEM_BYTES = 128;

type Place = readonly (string | number)[];

const isLarge = (value: unknown): boolean => roomAfter(value, SMALL_REQUEST_BYTES) < 0;

/** Stops at the first fault, and neither prints the value nor looks for one that is spelt alike. */
function coerceLarge(schema: GraphQLSchema, definition: VariableDefinitionNode, whole: unknown): Work<unknown> {
  const name = definition.variable.name.value;
  const coerce = (value: unknown, type: GraphQLInputType, place: Place): unknown =>
    coerceInputValue(
      value,
      type,
      (path, _value, { message }) => {
        const steps = [...place, ...path].map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
        throw new GraphQLError(`Variable "$${name}" got invalid value at "${name}${steps.join('')}"; ${message}`, {
          nodes: definition,
        });
      },
      true,
    );

  function* inParts(value: unknown, type: GraphQLInputType, place: Place): Work<unknown> {
    const inner = getNullableType(type);
    if (isListType(inner)) {
      if (!Array.isArray(value)) return [yield* inParts(value, inner.ofType, place)];
      const items: unknown[] = [];
      let room = SMALL_REQUEST_BYTES;
      for (const item of value) {
        const at = [...place, items.length];
        room = roomAfter(item, room - ITEM_BYTES);
        items.push(room < 0 && isLarge(item) ? yield* inParts(item, inner.ofType, at) : coerce(item, inner.ofType, at));
        if (room >= 0) continue;
        room = SMALL_REQUEST_BYTES;
        yield;
      }
      return items;
    }
    if (!isInputObjectType(inner) || !isPlainObject(value)) return coerce(value, type, place);
    const longLists = Object.values(inner.getFields()).filter(
      (field) => isListType(getNullableType(field.type)) && isLarge(value[field.name]),
    );
    if (longLists.length === 0) return coerce(value, type, place);
    const emptied = Object.fromEntries(longLists.map((field) => [field.name, []]));
    const object = coerce({ ...value, ...emptied }, type, place) as Record<string, unknown>;
    for (const field of longLists)
      object[field.name] = yield* inParts(value[field.name], field.type, [...place, field.name]);
    return object;
  }
  return inParts(whole, typeFromAST(schema, definition.type) as GraphQLInputType, []);
}

/** As graphql-js's `getVariableValues`, with pauses. */
export function* coerceVariables(
  schema: GraphQLSchema,
  definitions: readonly VariableDefinitionNode[],
  given: Variables,
): Work<{ readonly coerced?: Variables; readonly errors?: readonly GraphQLError[] }> {
  if (!isLarge(given)) return getVariableValues(schema, definitions, given, { maxErrors: MAX_ERRORS });
  const coerced: Record<string, unknown> = {};
  for (const definition of definitions) {
    const name = definition.variable.name.value;
    const value = readKey(given, name);
    yield;
    if (value === null) {
      const absent = getVariableValues(schema, [definition], given);
      if (absent.errors) return absent;
      if (Object.hasOwn(absent.coerced, name)) writeKey(coerced, name, absent.coerced[name]);
      continue;
    }
    try {
      writeKey(coerced, name, yield* coerceLarge(schema, definition, value));
    } catch (error) {
      if (error instanceof GraphQLError) return { errors: [error] };
      throw error;
    }
  }
  return { coerced };
}

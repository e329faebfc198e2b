import {
  coerceInputValue,
  GraphQLError,
  type GraphQLInputType,
  type GraphQLSchema,
  getNullableType,
  getVariableValues,
  isListType,
  typeFromAST,
  type VariableDefinitionNode,
} from 'graphql';
import { readKey, writeKey } from '../../engine/graphs.js';
import { roomAfter } from '../json-size.js';
import type { Work } from '../turns.js';
import { SMALL_REQUEST_BYTES } from './request-memory.js';

export type Variables = Readonly<Record<string, unknown>>;

const MAX_ERRORS = 50;
const ITEMS_PER_PAUSE = 64;

/** Stops at the first fault, and neither prints the value nor looks for one that is spelt alike. */
function* coerceLarge(schema: GraphQLSchema, definition: VariableDefinitionNode, value: unknown): Work<unknown> {
  const name = definition.variable.name.value;
  const coerce = (part: unknown, type: GraphQLInputType, index?: number): unknown =>
    coerceInputValue(
      part,
      type,
      (path, _value, { message }) => {
        const steps = index === undefined ? path : [index, ...path];
        const place = steps.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
        throw new GraphQLError(`Variable "$${name}" got invalid value at "${name}${place}"; ${message}`, {
          nodes: definition,
        });
      },
      true,
    );
  const type = typeFromAST(schema, definition.type) as GraphQLInputType;
  const list = getNullableType(type);
  if (!isListType(list) || !Array.isArray(value)) return coerce(value, type);
  const items: unknown[] = [];
  for (const item of value) if (items.push(coerce(item, list.ofType, items.length)) % ITEMS_PER_PAUSE === 0) yield;
  return items;
}

/** As graphql-js's `getVariableValues`, with pauses. */
export function* coerceVariables(
  schema: GraphQLSchema,
  definitions: readonly VariableDefinitionNode[],
  given: Variables,
): Work<{ readonly coerced?: Variables; readonly errors?: readonly GraphQLError[] }> {
  if (roomAfter(given, SMALL_REQUEST_BYTES) >= 0)
    return getVariableValues(schema, definitions, given, { maxErrors: MAX_ERRORS });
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

import {
  defaultFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isListType,
  isObjectType,
  responsePathAsArray,
} from 'graphql';
import type { Answer } from '../engine/engine.js';
import { completeValues, type Field } from './bulk-completion.js';
import { andThen } from './context.js';

/** Types that come in long lists. */
const BULK_TYPES: readonly string[] = ['City', 'Road', 'Reach'];

const ownResolvers = new WeakMap<Field, Field['resolve']>();
const resolverOf = (field: Field): Field['resolve'] =>
  ownResolvers.has(field) ? ownResolvers.get(field) : field.resolve;

/** The lists of one response that were completed in bulk. graphql-js is given an empty list in place of each. */
export class BulkLists {
  private readonly lists: { readonly path: readonly (string | number)[]; readonly items: unknown }[] = [];

  /** Returns what graphql-js is left to complete. */
  takeOver(items: unknown, context: unknown, info: GraphQLResolveInfo): Answer<unknown> {
    const keep = ([completed]: unknown[]): unknown => {
      this.lists.push({ path: responsePathAsArray(info.path), items: completed });
      return [];
    };
    try {
      const completed = completeValues(info.returnType, [items], { info, context, resolverOf });
      return completed instanceof Promise ? completed.then(keep, () => items) : keep(completed);
    } catch {
      return items;
    }
  }

  /** Puts the lists into the result's `data`, except where an error has made null of something around them. */
  insertInto(data: unknown): void {
    type Parent = Record<string | number, unknown> | null | undefined;
    for (const { path, items } of this.lists) {
      const parent = path.slice(0, -1).reduce((outer, key) => outer?.[key] as Parent, data as Parent);
      if (parent) parent[path[path.length - 1]] = items;
    }
  }
}

/** Lets a request whose context has `bulkLists` use them. Any other is executed by graphql-js alone. */
export function offerBulkLists(schema: GraphQLSchema): void {
  const fields = Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .flatMap((type): Field[] => Object.values(type.getFields()))
    .filter(({ type }) => isListType(getNullableType(type)) && BULK_TYPES.includes(getNamedType(type).name));
  for (const field of fields) {
    ownResolvers.set(field, field.resolve);
    const resolve = field.resolve ?? defaultFieldResolver;
    field.resolve = (source, args, context, info) => {
      const answer = resolve(source, args, context, info);
      const { bulkLists } = context as { readonly bulkLists?: BulkLists };
      return bulkLists === undefined ? answer : andThen(answer, (items) => bulkLists.takeOver(items, context, info));
    };
  }
}

import {
  type ArgumentNode,
  type FieldNode,
  GraphQLError,
  Kind,
  type ObjectFieldNode,
  type SelectionSetNode,
  type ValidationContext,
  type ValueNode,
} from 'graphql';
import type { Work } from '../turns.js';

type Named = ArgumentNode | ObjectFieldNode;

function areSameEntries(these: readonly Named[] = [], those: readonly Named[] = []): boolean {
  if (these.length !== those.length) return false;
  const byName = new Map(those.map(({ name, value }) => [name.value, value]));
  return these.every(({ name, value }) => isSameValue(value, byName.get(name.value)));
}

function isSameValue(a: ValueNode, b: ValueNode | undefined): boolean {
  if (a.kind === Kind.LIST && b?.kind === Kind.LIST)
    return a.values.length === b.values.length && a.values.every((item, i) => isSameValue(item, b.values[i]));
  if (a.kind === Kind.OBJECT && b?.kind === Kind.OBJECT) return areSameEntries(a.fields, b.fields);
  if (a.kind === Kind.VARIABLE && b?.kind === Kind.VARIABLE) return a.name.value === b.name.value;
  return a.kind === b?.kind && ('value' in a && a.value) === ('value' in b && b.value);
}

/**
 * Fields with one response name must be the same field with the same arguments. graphql-js compares every pair.
 * In a schema without interfaces and unions, it is enough to compare each with the first.
 */
export function* checkMerging(context: ValidationContext): Work<void> {
  function* check(sets: readonly SelectionSetNode[]): Work<void> {
    const groups = new Map<string, FieldNode[]>();
    // The loop also reaches the sets that it adds.
    const seen = new Set(sets);
    for (const { selections } of seen) {
      for (const selection of selections) {
        if (selection.kind === Kind.FIELD) {
          const key = (selection.alias ?? selection.name).value;
          if (groups.get(key)?.push(selection) === undefined) groups.set(key, [selection]);
        } else {
          const fragment =
            selection.kind === Kind.FRAGMENT_SPREAD ? context.getFragment(selection.name.value) : selection;
          if (fragment) seen.add(fragment.selectionSet);
        }
      }
    }
    for (const [key, fields] of groups) {
      const [first] = fields;
      const other = fields.find(
        (field) =>
          field !== first &&
          (field.name.value !== first.name.value || !areSameEntries(field.arguments, first.arguments)),
      );
      if (other !== undefined) {
        const reason =
          other.name.value === first.name.value
            ? 'they have differing arguments'
            : `"${first.name.value}" and "${other.name.value}" are different fields`;
        const advice = 'Use different aliases on the fields to fetch both if this was intentional.';
        context.reportError(
          new GraphQLError(`Fields "${key}" conflict because ${reason}. ${advice}`, { nodes: [first, other] }),
        );
      } else if (first.selectionSet) yield* check(fields.flatMap(({ selectionSet }) => selectionSet ?? []));
      if (fields.length > 1) yield;
    }
  }
  for (const definition of context.getDocument().definitions)
    if (definition.kind === Kind.OPERATION_DEFINITION) yield* check([definition.selectionSet]);
}

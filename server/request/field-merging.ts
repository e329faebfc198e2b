import {
  type ArgumentNode,
  type FieldNode,
  GraphQLError,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  getNamedType,
  isAbstractType,
  isLeafType,
  Kind,
  type ObjectFieldNode,
  type SelectionSetNode,
  type ValidationContext,
  type ValueNode,
} from 'graphql';
import { getFieldDef } from 'graphql/execution/execute.js';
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

/** The wrappers of a type, and the type itself if it has no fields. */
function shapeOf(type: GraphQLOutputType): string {
  const named = getNamedType(type);
  return isLeafType(named) ? String(type) : String(type).replace(named.name, '');
}

/**
 * Fields with one response name must be the same field with the same arguments. graphql-js compares every pair.
 * For each type that an object may have, it is enough to compare each with the first.
 */
export function* checkMerging(context: ValidationContext): Work<void> {
  const schema = context.getSchema();
  const report = (key: string, reason: string, nodes: FieldNode[]): void => {
    const advice = 'Use different aliases on the fields to fetch both if this was intentional.';
    context.reportError(new GraphQLError(`Fields "${key}" conflict because ${reason}. ${advice}`, { nodes }));
  };

  function fieldsOn(type: GraphQLObjectType, sets: readonly SelectionSetNode[]): Map<string, FieldNode[]> {
    const groups = new Map<string, FieldNode[]>();
    // The loop also reaches the sets that it adds.
    const seen = new Set(sets);
    for (const { selections } of seen) {
      for (const selection of selections) {
        if (selection.kind === Kind.FIELD) {
          const key = (selection.alias ?? selection.name).value;
          if (groups.get(key)?.push(selection) === undefined) groups.set(key, [selection]);
          continue;
        }
        const fragment =
          selection.kind === Kind.FRAGMENT_SPREAD ? context.getFragment(selection.name.value) : selection;
        const condition = schema.getType(fragment?.typeCondition?.name.value ?? type.name);
        if (fragment && (condition === type || (isAbstractType(condition) && schema.isSubType(condition, type))))
          seen.add(fragment.selectionSet);
      }
    }
    return groups;
  }

  function* check(parent: GraphQLNamedType, sets: readonly SelectionSetNode[]): Work<void> {
    const earlier = new Map<string, { readonly node: FieldNode; readonly type: GraphQLOutputType }>();
    for (const parentType of isAbstractType(parent) ? schema.getPossibleTypes(parent) : [parent as GraphQLObjectType]) {
      for (const [key, fields] of fieldsOn(parentType, sets)) {
        const [first] = fields;
        const other = fields.find(
          (field) =>
            field !== first &&
            (field.name.value !== first.name.value || !areSameEntries(field.arguments, first.arguments)),
        );
        const [type, twin] = [getFieldDef(schema, parentType, first)?.type, earlier.get(key)];
        if (other !== undefined) {
          const areDifferent = `"${first.name.value}" and "${other.name.value}" are different fields`;
          report(key, other.name.value === first.name.value ? 'they have differing arguments' : areDifferent, [
            first,
            other,
          ]);
        } else if (type && twin && shapeOf(twin.type) !== shapeOf(type)) {
          report(key, `they return conflicting types "${twin.type}" and "${type}"`, [twin.node, first]);
        } else if (type) {
          earlier.set(key, { node: first, type });
          if (first.selectionSet)
            yield* check(
              getNamedType(type),
              fields.flatMap(({ selectionSet }) => selectionSet ?? []),
            );
        }
        if (fields.length > 1) yield;
      }
    }
  }
  for (const definition of context.getDocument().definitions) {
    const root = definition.kind === Kind.OPERATION_DEFINITION && schema.getRootType(definition.operation);
    if (root) yield* check(root, [definition.selectionSet]);
  }
}

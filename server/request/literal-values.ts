import {
  type ASTVisitor,
  getEnterLeaveForKind,
  getNamedType,
  isInputObjectType,
  Kind,
  type ValidationContext,
  type ValueNode,
  ValuesOfCorrectTypeRule,
} from 'graphql';

const LONG_LITERAL = 4096;

/** ValuesOfCorrectTypeRule prints a wrong value and compares its spelling. So it sees a stand-in for a long one. */
export function literalValuesRule(context: ValidationContext): ASTVisitor {
  const rule = ValuesOfCorrectTypeRule(context);
  const standIn = (node: ValueNode): ValueNode => {
    if (node.loc === undefined || node.loc.end - node.loc.start < LONG_LITERAL) return node;
    if (node.kind === Kind.STRING) return { ...node, value: `${node.value.slice(0, 80)}…` };
    // The items of a list are visited all the same.
    if (node.kind === Kind.LIST) return { ...node, values: [{ kind: Kind.ENUM, value: '…' }] };
    if (node.kind !== Kind.OBJECT || isInputObjectType(getNamedType(context.getInputType()))) return node;
    return { ...node, fields: node.fields.slice(0, 1).map((field) => ({ ...field, value: standIn(field.value) })) };
  };
  const enter = (node: ValueNode): unknown =>
    getEnterLeaveForKind(rule, node.kind).enter?.(standIn(node), undefined, undefined, [], []);
  return { ...rule, StringValue: enter, ListValue: enter, ObjectValue: enter };
}

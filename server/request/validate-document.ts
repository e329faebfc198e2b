import {
  type ASTNode,
  type ASTVisitor,
  type DocumentNode,
  type ExecutableDefinitionNode,
  GraphQLError,
  type GraphQLSchema,
  getEnterLeaveForKind,
  Kind,
  KnownFragmentNamesRule,
  NoFragmentCyclesRule,
  OverlappingFieldsCanBeMergedRule,
  specifiedRules,
  TypeInfo,
  ValidationContext,
  ValuesOfCorrectTypeRule,
} from 'graphql';
import { QueryDocumentKeys } from 'graphql/language/ast.js';
import type { Work } from '../turns.js';
import { checkMerging } from './field-merging.js';
import { literalValuesRule } from './literal-values.js';

const MAX_ERRORS = 100;
const NODES_PER_PAUSE = 64;
/** Other rules follow spreads, and the document's size bounds their time only if these two hold. */
const FIRST_RULES = [KnownFragmentNamesRule, NoFragmentCyclesRule];
const LATER_RULES = specifiedRules
  .filter((rule) => rule !== OverlappingFieldsCanBeMergedRule && !FIRST_RULES.some((first) => first === rule))
  .map((rule) => (rule === ValuesOfCorrectTypeRule ? literalValuesRule : rule));

type Usage = ReturnType<ValidationContext['getVariableUsages']>[number];

type Handler = ReturnType<typeof getEnterLeaveForKind> & { readonly index: number };

class EnoughErrors extends Error {}

/** graphql-js would gather the uses of variables in a walk without pauses, and keep every repeat. */
class Context extends ValidationContext {
  readonly usages = new Map<ASTNode, Map<string, Usage>>();

  override getVariableUsages(definition: ExecutableDefinitionNode): readonly Usage[] {
    return [...(this.usages.get(definition)?.values() ?? [])];
  }
}

function noteUsages(context: Context, types: TypeInfo): ASTVisitor {
  let usages = new Map<string, Usage>();
  const enter = (definition: ASTNode): void => {
    usages = new Map();
    context.usages.set(definition, usages);
  };
  return {
    OperationDefinition: enter,
    FragmentDefinition: enter,
    VariableDefinition: () => false,
    Variable(node) {
      const [type, defaultValue, parentType] = [
        types.getInputType(),
        types.getDefaultValue(),
        types.getParentInputType(),
      ];
      const key = `${node.name.value} ${type} ${defaultValue === undefined}`;
      if (!usages.has(key)) usages.set(key, { node, type, defaultValue, parentType });
    },
  };
}

/** As graphql-js's `visit` with type information, but with pauses. */
function* walk(document: DocumentNode, types: TypeInfo, visitors: readonly ASTVisitor[]): Work<void> {
  type Parent = ASTNode | readonly ASTNode[];
  const handlersByKind = new Map<Kind, Handler[]>();
  /** For each visitor, the node whose inside it has declined to see. */
  const skipped: (ASTNode | undefined)[] = visitors.map(() => undefined);
  const handlersOf = (kind: Kind): Handler[] => {
    let handlers = handlersByKind.get(kind);
    if (handlers !== undefined) return handlers;
    handlers = [];
    for (let index = 0; index < visitors.length; index++) {
      const { enter, leave } = getEnterLeaveForKind(visitors[index], kind);
      if (enter || leave) handlers.push({ index, enter, leave });
    }
    handlersByKind.set(kind, handlers);
    return handlers;
  };
  const ancestors: Parent[] = [];
  let count = 0;
  function* visit(node: ASTNode, parent?: Parent): Work<void> {
    const handlers = handlersOf(node.kind);
    types.enter(node);
    for (const { index, enter } of handlers)
      if (!skipped[index] && enter?.(node, undefined, parent, [], ancestors) === false) skipped[index] = node;
    if (parent) ancestors.push(parent);
    for (const key of QueryDocumentKeys[node.kind]) {
      const child = key === 'description' ? undefined : (node[key as keyof ASTNode] as Parent | undefined);
      if (child === undefined) continue;
      if ('kind' in child) {
        if (child.kind !== Kind.NAME) yield* visit(child, node);
        continue;
      }
      ancestors.push(node);
      for (const item of child) yield* visit(item, child);
      ancestors.pop();
    }
    if (parent) ancestors.pop();
    for (const { index, leave } of handlers) {
      if (!skipped[index]) leave?.(node, undefined, parent, [], ancestors);
      else if (skipped[index] === node) skipped[index] = undefined;
    }
    types.leave(node);
    if (++count % NODES_PER_PAUSE === 0) yield;
  }
  yield* visit(document);
}

/** The rules of the specification, in time linear in the document with its fragments spread. */
export function* validateDocument(schema: GraphQLSchema, document: DocumentNode): Work<readonly GraphQLError[]> {
  const errors: GraphQLError[] = [];
  const types = new TypeInfo(schema);
  const context = new Context(schema, document, types, (error) => {
    if (errors.push(error) >= MAX_ERRORS) throw new EnoughErrors();
  });
  try {
    yield* walk(document, types, [noteUsages(context, types), ...FIRST_RULES.map((rule) => rule(context))]);
    if (errors.length === 0)
      yield* walk(
        document,
        types,
        LATER_RULES.map((rule) => rule(context)),
      );
    if (errors.length === 0) yield* checkMerging(context);
  } catch (error) {
    if (!(error instanceof EnoughErrors)) throw error;
    errors.push(new GraphQLError('Too many validation errors, error limit reached. Validation aborted.'));
  }
  return errors;
}

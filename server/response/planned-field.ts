import {
  type FieldNode,
  type GraphQLField,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  getArgumentValues,
  getNamedType,
  getNullableType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  Kind,
} from 'graphql';
import { collectFields, collectSubfields } from 'graphql/execution/collectFields.js';
import { getFieldDef } from 'graphql/execution/execute.js';
import { roomAfter } from '../json-size.js';
import { MAX_PARSED_BYTES, tooMuchToParse, VALUE_BYTES } from '../request/request-memory.js';

/** What all fields of one execution share. */
export type Scope = Pick<GraphQLResolveInfo, 'schema' | 'fragments' | 'operation' | 'variableValues' | 'rootValue'>;

const NUMBER_TESTS = new Map<string, (value: number) => boolean>([
  ['Float', Number.isFinite],
  ['Int', (value) => value === (value | 0)],
]);

/** One place in an operation. What is the same for all objects there is worked out once. */
export class PlannedField {
  readonly definition: GraphQLField<unknown, unknown>;
  readonly info: GraphQLResolveInfo;
  /** What precedes the value in the response. */
  readonly prefix: string;
  readonly isNullable: boolean;
  readonly isList: boolean;
  readonly hasNullableItems: boolean;
  readonly acceptsNumber: ((value: number) => boolean) | undefined;
  /** Undefined for objects and lists of objects. */
  readonly leafType: GraphQLLeafType | undefined;
  private knownArguments: Record<string, unknown> | undefined;
  private readonly objectType: GraphQLObjectType | undefined;
  private readonly knownSubfields = new Map<GraphQLObjectType, readonly PlannedField[]>();

  constructor(
    private readonly scope: Scope,
    parentType: GraphQLObjectType,
    readonly key: string,
    fieldNodes: readonly FieldNode[],
    isFirst: boolean,
  ) {
    const { schema, fragments, operation, variableValues, rootValue } = scope;
    this.definition = getFieldDef(schema, parentType, fieldNodes[0]) as GraphQLField<unknown, unknown>;
    const { name: fieldName, type: returnType } = this.definition;
    const path = { prev: undefined, key, typename: parentType.name };
    // biome-ignore format: a word list
    this.info = { fieldName, fieldNodes, returnType, parentType, path, schema, fragments, rootValue, operation, variableValues };
    this.prefix = `${isFirst ? '' : ','}"${key}":`;
    this.isNullable = !isNonNullType(returnType);
    const nullable = getNullableType(returnType);
    this.isList = isListType(nullable);
    this.hasNullableItems = isListType(nullable) && !isNonNullType(nullable.ofType);
    const named = getNamedType(returnType);
    this.acceptsNumber = NUMBER_TESTS.get(named.name);
    this.leafType = isLeafType(named) ? named : undefined;
    this.objectType = isObjectType(named) ? named : undefined;
  }

  get arguments(): Record<string, unknown> {
    this.knownArguments ??= this.readArguments();
    return this.knownArguments;
  }

  /** What is selected of this object. Under an interface or a union, its class tells its type. */
  subfieldsOf(value: unknown): readonly PlannedField[] {
    const { schema, fragments, variableValues, fieldNodes } = this.info;
    const type = this.objectType ?? (schema.getType((value as object).constructor.name) as GraphQLObjectType);
    let subfields = this.knownSubfields.get(type);
    if (subfields === undefined) {
      subfields = plan(this.scope, type, collectSubfields(schema, fragments, variableValues, type, fieldNodes));
      this.knownSubfields.set(type, subfields);
    }
    return subfields;
  }

  private readArguments(): Record<string, unknown> {
    const [node] = this.info.fieldNodes;
    const values = getArgumentValues(this.definition, node, this.scope.variableValues);
    // A list or object in the document can repeat a large variable, and each repeat is copied later.
    for (const { name, value } of node.arguments ?? []) {
      if (value.kind !== Kind.LIST && value.kind !== Kind.OBJECT) continue;
      if (roomAfter(values[name.value], MAX_PARSED_BYTES, VALUE_BYTES) < 0)
        throw tooMuchToParse(`\`${name.value}\` holds too many values`, 'Repeat its variables less often');
    }
    return values;
  }
}

function plan(scope: Scope, type: GraphQLObjectType, fields: Map<string, readonly FieldNode[]>): PlannedField[] {
  return [...fields].map(([key, nodes], index) => new PlannedField(scope, type, key, nodes, index === 0));
}

export function rootFields(scope: Scope): PlannedField[] {
  const { schema, fragments, variableValues, operation } = scope;
  const type = schema.getRootType(operation.operation) as GraphQLObjectType;
  return plan(scope, type, collectFields(schema, fragments, variableValues, type, operation.selectionSet));
}

import { type DocumentNode, type FragmentDefinitionNode, GraphQLError, type GraphQLSchema, Kind } from 'graphql';
import { LRUCache } from 'lru-cache';
import { limitExceeded, shareOfHeap, withCode } from '../engine/model.js';
import type { RequestLimits } from '../resolvers/request-limits.js';
import { selectionSize } from '../resolvers/selection-size.js';
import { parseDocument } from './request/parse-document.js';
import { validateDocument } from './request/validate-document.js';
import { perform, type Work } from './turns.js';

export type Fragments = Readonly<Record<string, FragmentDefinitionNode>>;

/** With errors, the document is empty. */
export interface CheckedDocument {
  readonly document: DocumentNode;
  readonly fragments: Fragments;
  readonly errors: readonly GraphQLError[];
}

const SPREADS_PER_FIELD = 16;

function invalid(errors: readonly GraphQLError[], code: string): CheckedDocument {
  for (const error of errors) error.extensions.code = code;
  return { document: { kind: Kind.DOCUMENT, definitions: [] }, fragments: {}, errors };
}

/** Parses, measures and validates GraphQL documents, each step within the bounds that the one before has checked. */
export class DocumentLimits {
  private readonly approved = new LRUCache<string, CheckedDocument>({
    maxSize: shareOfHeap(1 / 50, 32) * 2 ** 20,
    maxEntrySize: 2 ** 20,
  });

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly limits: RequestLimits,
  ) {}

  /** Throws past a limit. */
  read(text: string): CheckedDocument | Promise<CheckedDocument> {
    return this.approved.get(text) ?? perform(this.check(text));
  }

  private *check(text: string): Work<CheckedDocument> {
    try {
      const { document, bytes } = yield* parseDocument(text, this.limits);
      yield;
      const fragments: Record<string, FragmentDefinitionNode> = Object.create(null);
      for (const definition of document.definitions)
        if (definition.kind === Kind.FRAGMENT_DEFINITION) fragments[definition.name.value] = definition;
      this.measure(document, fragments);
      const errors = yield* validateDocument(this.schema, document);
      if (errors.length > 0) return invalid(errors, 'GRAPHQL_VALIDATION_FAILED');
      const checked = { document, fragments, errors };
      this.approved.set(text, checked, { size: Math.ceil(bytes) });
      return checked;
    } catch (error) {
      if (error instanceof GraphQLError) return invalid([error], 'GRAPHQL_PARSE_FAILED');
      throw withCode(error);
    }
  }

  private measure({ definitions }: DocumentNode, fragments: Fragments): void {
    const { limits } = this;
    const sizes = definitions.flatMap((definition) =>
      'selectionSet' in definition ? [selectionSize(definition.selectionSet, fragments)] : [],
    );
    for (const { depth, aliases, fields } of sizes) {
      if (depth > limits.maxDepth)
        throw limitExceeded(limits, 'maxDepth', `The operation nests fields ${depth} deep`, 'Use paths to go further');
      if (aliases > limits.maxAliases)
        throw limitExceeded(
          limits,
          'maxAliases',
          `The operation has ${aliases} aliases`,
          'Pass lists of ids, or use matrix',
        );
      if (fields > limits.maxFields)
        throw limitExceeded(limits, 'maxFields', `The operation has ${fields} fields`, 'Split it');
    }
    const total = sizes.reduce((sum, { fields, spreads }) => sum + fields + spreads / SPREADS_PER_FIELD + 1, 0);
    if (total > 4 * limits.maxFields)
      throw limitExceeded(
        limits,
        'maxFields',
        'The document has too many operations and fragments',
        'Send only those needed',
      );
  }
}

import { type DocumentNode, type FragmentDefinitionNode, GraphQLError, Kind, parse } from 'graphql';
import { LRUCache } from 'lru-cache';
import { limitExceeded, withCode } from '../engine/model.js';
import type { RequestLimits } from '../resolvers/request-limits.js';
import { selectionSize } from '../resolvers/selection-size.js';

/** Measures a GraphQL document before it is validated, since validation takes time quadratic in its fields. */
export class DocumentLimits {
  private readonly approved = new LRUCache<string, true>({
    maxSize: 2 ** 20,
    maxEntrySize: 2 ** 15,
    sizeCalculation: (_, text) => text.length + 64,
  });

  constructor(private readonly limits: RequestLimits) {}

  check(text: string): void {
    if (this.approved.get(text)) return;
    try {
      this.measure(parse(text, { noLocation: true }));
      this.approved.set(text, true);
    } catch (error) {
      // Apollo reports syntax errors, with their places.
      if (!(error instanceof GraphQLError)) throw withCode(error);
    }
  }

  private measure({ definitions }: DocumentNode): void {
    const { limits } = this;
    const fragments: Record<string, FragmentDefinitionNode> = Object.create(null);
    for (const definition of definitions)
      if (definition.kind === Kind.FRAGMENT_DEFINITION) fragments[definition.name.value] = definition;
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
    const total = sizes.reduce((sum, { fields }) => sum + fields + 1, 0);
    if (total > 4 * limits.maxFields)
      throw limitExceeded(
        limits,
        'maxFields',
        'The document has too many operations and fragments',
        'Send only those needed',
      );
  }
}

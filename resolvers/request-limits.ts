import { shareOfHeap } from '../engine/model.js';

export interface RequestLimits {
  /** Nesting of GraphQL fields. */
  readonly maxDepth: number;
  readonly maxAliases: number;
  /** Fields in a GraphQL document, with fragments spread. */
  readonly maxFields: number;
  /** Fields resolved for one request. Ids and other bare values count an eighth. */
  readonly maxResolvedFields: number;
}

export const DEFAULT_REQUEST_LIMITS: RequestLimits = {
  maxDepth: 20,
  maxAliases: 300,
  maxFields: 2000,
  maxResolvedFields: 2000 * shareOfHeap(1, 1000),
};

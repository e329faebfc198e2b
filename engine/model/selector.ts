/** How many paths of a partition to take: `count` paths, or every path of `count` distinct values. */
export interface Selection {
  readonly count: number;
  readonly isGrouped: boolean;
}

/** How alike the best route and its alternatives may be, as shares of its cost. */
export interface Likeness {
  readonly maxStretch: number;
  readonly maxOverlap: number;
}

export const SELECTORS = {
  ANY_SHORTEST: { ranksBy: 'length', takesK: false, isGrouped: false },
  ALL_SHORTEST: { ranksBy: 'length', takesK: false, isGrouped: true },
  SHORTEST_K: { ranksBy: 'length', takesK: true, isGrouped: false },
  SHORTEST_K_GROUPS: { ranksBy: 'length', takesK: true, isGrouped: true },
  ANY_CHEAPEST: { ranksBy: 'cost', takesK: false, isGrouped: false },
  ALL_CHEAPEST: { ranksBy: 'cost', takesK: false, isGrouped: true },
  CHEAPEST_K: { ranksBy: 'cost', takesK: true, isGrouped: false },
  CHEAPEST_K_GROUPS: { ranksBy: 'cost', takesK: true, isGrouped: true },
  ALTERNATIVES: { ranksBy: 'cost', takesK: true, isGrouped: false },
  PARETO: { ranksBy: 'cost', takesK: false, isGrouped: false },
  ALL: { ranksBy: 'either', takesK: false, isGrouped: false },
} as const;

export type SelectorName = keyof typeof SELECTORS;

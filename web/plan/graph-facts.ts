import type { Api } from '../api.js';

/** A numeric property of roads. */
export interface Measure {
  readonly property: string;
  /** The property as an expression names it. */
  readonly expression: string;
  readonly mean: number;
}

/** What the planner knows of a graph, mostly from its first roads. */
export interface GraphFacts {
  readonly name: string;
  readonly credit: string | null;
  readonly hasRestrictions: boolean;
  /** An OpenStreetMap import: distances are metres, durations are seconds, and most cities are junctions. */
  readonly isStreetMap: boolean;
  /** The likeliest costs come first. */
  readonly measures: readonly Measure[];
}

export const NO_FACTS: GraphFacts = {
  name: 'default',
  credit: null,
  hasRestrictions: false,
  isStreetMap: false,
  measures: [],
};

/** Names of properties whose sum along a route means something. */
export const ADDITIVE = ['distance', 'dist', 'length', 'cost', 'weight', 'toll', 'duration', 'minutes', 'time'];

const asExpression = (name: string): string => (/^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll('`', '``')}\``);

export async function readFacts(api: Api, name: string, credit: string | null): Promise<GraphFacts> {
  const { roads, restrictions } = (
    await api.ask<{
      roads: { nodes: { properties: Record<string, unknown> }[] };
      restrictions: { totalCount: number };
    }>(
      'query ($name: String!) { roads(graph: $name) { nodes { properties } } restrictions(graph: $name) { totalCount } }',
      {
        name,
      },
    )
  ).data;
  const means = new Map<string, number>();
  for (const [property, value] of roads.nodes.flatMap(({ properties }) => Object.entries(properties)))
    if (typeof value === 'number') means.set(property, (means.get(property) ?? 0) + value / roads.nodes.length);
  const isStreetMap = Boolean(credit?.includes('OpenStreetMap')) && means.has('way_id') && means.has('duration');
  if (isStreetMap) means.delete('way_id');
  const likeliest = isStreetMap ? ['duration', ...ADDITIVE] : ADDITIVE;
  const rankOf = ({ property }: Measure): number =>
    likeliest.includes(property) ? likeliest.indexOf(property) : likeliest.length;
  const measures = [...means]
    .map(([property, mean]) => ({ property, expression: asExpression(property), mean }))
    .sort((a, b) => rankOf(a) - rankOf(b));
  return { name, credit, hasRestrictions: restrictions.totalCount > 0, isStreetMap, measures };
}

export const measureOf = ({ measures }: GraphFacts, expression: string): Measure | undefined =>
  measures.find((measure) => measure.expression === expression);

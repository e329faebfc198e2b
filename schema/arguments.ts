import 'reflect-metadata';
import { ArgsType, Field, Float, ID, Int } from 'type-graphql';
import type { Dialect, ViaOrder } from '../engine/engine.js';
import type { Direction, PathMode, SelectorName } from '../engine/model.js';
import { DialectEnum, DirectionEnum, PathModeEnum, SelectorEnum, ViaOrderEnum } from './enums.js';
import { Budget, Follow, optional } from './inputs.js';
import { PointInput } from './point.js';
import { JSONObjectScalar } from './scalars.js';

export const FIRST = { defaultValue: 100, description: 'The size of the page.' };
export const AFTER = optional('The `endCursor` of the page before, or the `cursor` of an edge.');
export const CUT_AT_ANTIMERIDIAN = {
  defaultValue: false,
  description: 'Gives a line that crosses the 180th meridian as a MultiLineString that is cut there, as RFC 7946 asks.',
};
export const IGNORE_RESTRICTIONS = optional('Searches as if the graph had no restrictions.');
const DIALECT = optional('The language of the text. It is detected if absent.');
const PARAMETERS = optional("Values for the text's `$name`, or AQL's `@name`. They are never spliced into the text.");

@ArgsType()
export class GraphArguments {
  @Field(() => String, {
    defaultValue: 'default',
    description: 'The graph. `USE g` or `GRAPH "g"` in query text overrides it.',
  })
  readonly graph!: string;
}

@ArgsType()
export class CostArguments extends GraphArguments {
  @Field(
    () => String,
    optional(
      'A GQL expression in which a bare name is a road property: `distance + 2 * toll`. Without it each road costs 1.',
    ),
  )
  readonly cost?: string | null;

  @Field(() => DirectionEnum, optional('Which way to follow roads. Defaults to OUTBOUND.'))
  readonly direction?: Direction | null;

  @Field(() => [Follow], optional('The road labels to follow. Defaults to all.'))
  readonly follow?: Follow[] | null;

  @Field(
    () => JSONObjectScalar,
    optional(
      "Values for `$name`, or AQL's `@name`, in query text and in every expression. They are never spliced into the text.",
    ),
  )
  readonly parameters?: Record<string, unknown> | null;
}

@ArgsType()
export class FilteredCostArguments extends CostArguments {
  @Field(() => String, optional('A GQL condition that every road must meet: `toll = 0`.'))
  readonly roadFilter?: string | null;

  @Field(() => JSONObjectScalar, optional('A GeoJSON Polygon or MultiPolygon. The roads that touch it are closed.'))
  readonly avoidArea?: Record<string, unknown> | null;

  @Field(() => Boolean, IGNORE_RESTRICTIONS)
  readonly ignoreRestrictions?: boolean | null;
}

@ArgsType()
export class ReachArguments extends FilteredCostArguments {
  @Field(() => [ID], optional('The ids of the start cities.'))
  readonly from?: string[] | null;

  @Field(() => PointInput, optional('A point to start at, in place of `from`.'))
  readonly fromPoint?: PointInput | null;
}

@ArgsType()
export class MatrixArguments extends FilteredCostArguments {
  @Field(() => [ID], optional('The ids of the cities of the rows.'))
  readonly from?: string[] | null;

  @Field(() => [ID], optional('The ids of the cities of the columns.'))
  readonly to?: string[] | null;

  @Field(() => [PointInput], optional('The points of the rows, in place of `from`.'))
  readonly fromPoints?: PointInput[] | null;

  @Field(() => [PointInput], optional('The points of the columns, in place of `to`.'))
  readonly toPoints?: PointInput[] | null;

  @Field(
    () => String,
    optional('A GQL expression whose sum along each cheapest path is given in place of its cost. Null adds 0.'),
  )
  readonly report?: string | null;
}

@ArgsType()
export class PathsArguments extends FilteredCostArguments {
  @Field(() => Int, optional('Paths to skip.'))
  readonly offset?: number | null;

  @Field(() => Int, optional('The most paths to return. Paths are found lazily, so a limit also bounds the work.'))
  readonly limit?: number | null;

  @Field(
    () => String,
    optional(
      "A path query in GQL, Cypher or AQL, in place of the selector arguments: `ANY SHORTEST ({_id: 'lisbon'})->+({_id: 'rome'})`.",
    ),
  )
  readonly query?: string | null;

  @Field(() => DialectEnum, DIALECT)
  readonly dialect?: Dialect | null;

  @Field(() => [ID], optional('The ids of the first cities. Required without `query` or `fromPoint`.'))
  readonly from?: string[] | null;

  @Field(() => [ID], optional('The ids of the last cities. Defaults to every city, nearest first.'))
  readonly to?: string[] | null;

  @Field(
    () => String,
    optional(
      'A GQL condition that the last city must meet: `fuel`. Nearest first, so `limit: 3` gives the three nearest.',
    ),
  )
  readonly toFilter?: string | null;

  @Field(
    () => [ID],
    optional('Stops. The mode and hop bounds hold for each leg. For ANY_SHORTEST, ANY_CHEAPEST and PARETO.'),
  )
  readonly via?: string[] | null;

  @Field(() => ViaOrderEnum, optional('The order in which to visit `via`. Defaults to GIVEN.'))
  readonly viaOrder?: ViaOrder | null;

  @Field(() => PointInput, optional('A point to start at, in place of `from`.'))
  readonly fromPoint?: PointInput | null;

  @Field(() => PointInput, optional('A point to end at, in place of `to`.'))
  readonly toPoint?: PointInput | null;

  @Field(() => [PointInput], optional('Points to stop at, in place of `via`.'))
  readonly viaPoints?: PointInput[] | null;

  @Field(() => SelectorEnum, optional('Defaults to ANY_CHEAPEST with `cost`, and to ANY_SHORTEST without.'))
  readonly selector?: SelectorName | null;

  @Field(() => Int, optional('How many paths or groups, for ALTERNATIVES and the four selectors with K in their name.'))
  readonly k?: number | null;

  @Field(
    () => PathModeEnum,
    optional(
      'What a path may repeat. Defaults to ACYCLIC; to TRAIL under restrictions; and to WALK where a budget has `resetAt`.',
    ),
  )
  readonly mode?: PathMode | null;

  @Field(() => Int, optional('The fewest roads that a path may have. Defaults to 0. It applies before selection.'))
  readonly minHops?: number | null;

  @Field(() => Int, optional('The most roads that a path may have. Defaults to no bound. It applies before selection.'))
  readonly maxHops?: number | null;

  @Field(
    () => Float,
    optional('Replaces a cost that is null or no number. Without it, roads with a null cost are skipped.'),
  )
  readonly defaultCost?: number | null;

  @Field(() => String, optional("A GQL condition that the cities between the two ends must meet: `country <> 'CH'`."))
  readonly cityFilter?: string | null;

  @Field(() => [ID], optional('The ids of cities that must not lie between the two ends.'))
  readonly avoid?: string[] | null;

  @Field(() => Float, optional('Paths that cost more are left out.'))
  readonly maxCost?: number | null;

  @Field(() => [Budget], optional('Sums along the path that must stay within a bound. They apply before selection.'))
  readonly budgets?: Budget[] | null;

  @Field(() => String, optional('For PARETO: the GQL expression whose sum is weighed against `cost`, such as `toll`.'))
  readonly tradeOff?: string | null;

  @Field(
    () => Float,
    optional('For ALTERNATIVES: the most that a path may cost, as a multiple of the best. Defaults to 1.25.'),
  )
  readonly maxStretch?: number | null;

  @Field(
    () => Float,
    optional(
      'For ALTERNATIVES: the most that a path may share with all before it, as a share of the best cost. Defaults to 0.7.',
    ),
  )
  readonly maxOverlap?: number | null;
}

@ArgsType()
export class TextArguments extends GraphArguments {
  @Field(() => DialectEnum, DIALECT)
  readonly dialect?: Dialect | null;

  @Field(() => JSONObjectScalar, PARAMETERS)
  readonly parameters?: Record<string, unknown> | null;
}

@ArgsType()
export class PageArguments extends GraphArguments {
  @Field(() => String, optional('Only those with this label.'))
  readonly label?: string | null;

  @Field(() => Int, FIRST)
  readonly first!: number;

  @Field(() => String, AFTER)
  readonly after?: string | null;
}

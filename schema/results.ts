import 'reflect-metadata';
import { Field, Float, Int, ObjectType } from 'type-graphql';
import type { Algorithm, HierarchyState, NoPathReason } from '../engine/engine.js';
import type { Json, JsonObject } from '../engine/graphs.js';
import { City, Road } from './elements.js';
import { AlgorithmEnum, HierarchyStateEnum, NoPathReasonEnum } from './enums.js';
import { JSONObjectScalar, JSONScalar } from './scalars.js';

@ObjectType({ description: "What a statement's RETURN projects.", simpleResolvers: true })
export class Table {
  @Field(() => [String], { description: 'The names of the columns. AQL has one, `value`.' })
  readonly columns!: readonly string[];

  @Field(() => [[JSONScalar]], {
    description:
      'One list for each row. A city is `{_id, ...properties}`, a road `{_id, _from, _to, ...properties}`, ' +
      'and a path `{vertices, edges, weight}`.',
  })
  readonly rows!: readonly (readonly Json[])[];
}

@ObjectType({ description: 'A city within reach.', simpleResolvers: true })
export class Reach {
  @Field(() => City, { description: 'The city.' })
  readonly city!: City;

  @Field(() => Float, { description: 'The lowest cost of getting there from any of the start cities.' })
  readonly cost!: number;
}

@ObjectType({
  description: 'A drawing of what is within reach. `reachable` is the exact answer.',
  simpleResolvers: true,
})
export class ServiceArea {
  @Field(() => Float, { description: 'The highest cost within it.' })
  readonly maxCost!: number;

  @Field(() => JSONObjectScalar, { description: 'A GeoJSON MultiPolygon that holds every city within that cost.' })
  readonly geometry!: JsonObject;
}

@ObjectType({ description: 'One road of a path, in the order of travel.', simpleResolvers: true })
export class Step {
  @Field(() => City, { description: 'The city that the path leaves.' })
  readonly from!: City;

  @Field(() => City, { description: 'The city that the path enters.' })
  readonly to!: City;

  @Field(() => Road, { description: 'The road.' })
  readonly road!: Road;

  @Field(() => Boolean, { description: 'Whether the road is followed in its own direction.' })
  readonly isForward!: boolean;

  @Field(() => Float, { description: 'What this step costs.' })
  readonly cost!: number;

  @Field(() => Float, { description: 'The cost of the path up to the end of this step.' })
  readonly totalCost!: number;
}

@ObjectType({ description: 'What a write changed.', simpleResolvers: true })
export class Changes {
  @Field(() => Int, { description: 'Number of cities inserted.' })
  readonly citiesInserted!: number;

  @Field(() => Int, { description: 'Number of roads inserted.' })
  readonly roadsInserted!: number;

  @Field(() => Int, { description: 'Number of existing cities whose properties or labels were set.' })
  readonly citiesUpdated!: number;

  @Field(() => Int, { description: 'Number of existing roads whose properties were set.' })
  readonly roadsUpdated!: number;

  @Field(() => Int, { description: 'Number of cities deleted.' })
  readonly citiesDeleted!: number;

  @Field(() => Int, { description: "Number of roads deleted, a detached city's included." })
  readonly roadsDeleted!: number;

  @Field(() => Int, { description: 'Number of restrictions deleted, those of a deleted road included.' })
  readonly restrictionsDeleted!: number;

  @Field(() => Table, { nullable: true, description: 'What the last RETURN projects; null without one.' })
  readonly table?: Table | null;
}

@ObjectType({ description: 'How a `paths` query is answered, as seen by running it.', simpleResolvers: true })
export class Explanation {
  @Field(() => AlgorithmEnum, {
    nullable: true,
    description: 'The method that gave the answer; null if no search was needed.',
  })
  readonly algorithm!: Algorithm | null;

  @Field(() => [AlgorithmEnum], { description: 'Every method that ran, the one that gave the answer last.' })
  readonly algorithms!: readonly Algorithm[];

  @Field(() => HierarchyStateEnum, { description: "The state of the hierarchy for the query's cost." })
  readonly hierarchy!: HierarchyState;

  @Field(() => Boolean, { description: 'Whether `hierarchy` is READY.' })
  readonly hierarchyReady!: boolean;

  @Field(() => String, {
    description:
      'In words: what to loosen if there is no path, the state of the hierarchy, and the limit that stopped the query, if one did.',
  })
  readonly note!: string;

  @Field(() => Int, {
    nullable: true,
    description: 'Number of paths in the answer; null if a limit stopped the query.',
  })
  readonly pathCount!: number | null;

  @Field(() => NoPathReasonEnum, {
    nullable: true,
    description: 'Why there is no path; null if there is one. `note` says what to loosen.',
  })
  readonly noPathReason!: NoPathReason | null;

  @Field(() => String, {
    description: 'The plan that ran, as an indented tree of operators, each with its rows and its own time.',
  })
  readonly plan!: string;

  @Field(() => Float, { description: 'Time in the engine.' })
  readonly milliseconds!: number;
}

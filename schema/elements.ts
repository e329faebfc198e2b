import 'reflect-metadata';
import { Field, Float, ID, Int, ObjectType } from 'type-graphql';
import type { PathValue } from '../engine/engine.js';
import { backOf, type Graph, type Json, nameOf } from '../engine/graphs.js';
import { GLOBAL_ID, globalIdOf, Node } from './node.js';

// Each object keeps the version that it was read at, so its nested fields see that version too. The fields here need
// nothing of the request, and are read only when asked for; the others are in resolvers/.

const GRAPH = 'The name of its graph. Ids are unique only within a graph.';

export function numberOrNull(value: Json): number | null {
  return typeof value === 'number' ? value : null;
}

@ObjectType({ description: 'A node of a graph, whatever its labels.', simpleResolvers: true, implements: Node })
export class City {
  @Field(() => ID, GLOBAL_ID)
  get globalId(): string {
    return globalIdOf(['City', this.graph, this.id]);
  }

  @Field(() => String, { description: GRAPH })
  get graph(): string {
    return this.version.name;
  }

  @Field(() => ID, { description: 'Its id, which query text calls `_id`.' })
  get id(): string {
    return this.version.cities.id(this.slot);
  }

  @Field(() => [String], { description: 'Its labels, such as `["City"]`.' })
  get labels(): readonly string[] {
    return this.version.cityLabels(this.slot);
  }

  @Field(() => String, { nullable: true, description: 'The property `name`, if it is a string or a number.' })
  get name(): string | null {
    return nameOf(this.version.cities, this.slot);
  }

  @Field(() => Float, { nullable: true, description: 'The property `latitude`, in degrees north, if it is a number.' })
  get latitude(): number | null {
    return numberOrNull(this.version.cities.value(this.slot, 'latitude'));
  }

  @Field(() => Float, { nullable: true, description: 'The property `longitude`, in degrees east, if it is a number.' })
  get longitude(): number | null {
    return numberOrNull(this.version.cities.value(this.slot, 'longitude'));
  }

  constructor(
    readonly version: Graph,
    readonly slot: number,
  ) {}
}

@ObjectType({ description: 'A directed edge of a graph, whatever its label.', simpleResolvers: true, implements: Node })
export class Road {
  @Field(() => ID, GLOBAL_ID)
  get globalId(): string {
    return globalIdOf(['Road', this.graph, this.id]);
  }

  @Field(() => String, { description: GRAPH })
  get graph(): string {
    return this.version.name;
  }

  @Field(() => ID, { description: 'Its id, which query text calls `_id`.' })
  get id(): string {
    return this.version.roads.id(this.slot);
  }

  @Field(() => String, { description: 'Its one label, such as `"Road"`.' })
  get label(): string {
    return this.version.roadLabel(this.slot);
  }

  @Field(() => ID, { description: 'The id of `from`.' })
  get fromId(): string {
    return this.from.id;
  }

  @Field(() => ID, { description: 'The id of `to`.' })
  get toId(): string {
    return this.to.id;
  }

  @Field(() => Float, { nullable: true, description: 'The property `distance`, if it is a number.' })
  get distance(): number | null {
    return numberOrNull(this.version.roads.value(this.slot, 'distance'));
  }

  @Field(() => Float, { nullable: true, description: 'The property `toll`, if it is a number.' })
  get toll(): number | null {
    return numberOrNull(this.version.roads.value(this.slot, 'toll'));
  }

  @Field(() => City, { description: 'The city that it leaves, whichever way a path follows it.' })
  get from(): City {
    return new City(this.version, this.version.roadFrom(this.slot));
  }

  @Field(() => City, { description: 'The city that it enters, whichever way a path follows it.' })
  get to(): City {
    return new City(this.version, this.version.roadTo(this.slot));
  }

  @Field(() => Road, { nullable: true, description: 'The other half of a two-way road; null for a one-way road.' })
  get back(): Road | null {
    const back = backOf(this.version, this.slot);
    return back < 0 ? null : new Road(this.version, back);
  }

  constructor(
    readonly version: Graph,
    readonly slot: number,
  ) {}
}

@ObjectType({
  description: 'A run of roads that no path may contain, such as a banned turn. It goes when one of its roads does.',
  simpleResolvers: true,
})
export class Restriction {
  @Field(() => String, { description: GRAPH })
  get graph(): string {
    return this.version.name;
  }

  @Field(() => ID, { description: 'Its id.' })
  get id(): string {
    return this.version.restrictions.elements.id(this.slot);
  }

  constructor(
    readonly version: Graph,
    readonly slot: number,
  ) {}
}

@ObjectType({ description: 'Cities and the roads between them, in the order of travel.', simpleResolvers: true })
export class Path {
  @Field(() => Int, { description: 'Number of roads.' })
  readonly length: number;

  @Field(() => Float, { description: "Sum of the roads' costs; the length where the query names no cost." })
  readonly cost: number;

  constructor(readonly value: PathValue) {
    this.length = value.length;
    this.cost = value.cost;
  }
}

@ObjectType('Graph', { description: 'A named graph.', simpleResolvers: true })
export class GraphSummary {
  @Field(() => String, { description: 'Its name. The graph `default` always exists.' })
  readonly name: string;

  @Field(() => Int, { description: 'Number of cities.' })
  readonly cityCount: number;

  @Field(() => Int, { description: 'Number of roads.' })
  readonly roadCount: number;

  @Field(() => String, {
    nullable: true,
    description: 'Whom the data is from, with a line for each source. Show it wherever you show the data.',
  })
  readonly credit: string | null;

  constructor(readonly version: Graph) {
    this.name = version.name;
    this.cityCount = version.cities.count;
    this.roadCount = version.roads.count;
    this.credit = version.credit;
  }
}

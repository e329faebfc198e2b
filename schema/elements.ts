import 'reflect-metadata';
import { Field, Float, ID, Int, ObjectType } from 'type-graphql';
import type { PathValue } from '../engine/engine.js';
import { type Graph, type Properties, readKey } from '../engine/graphs.js';

// Each object keeps the version that it was read at, so its nested fields see that version too. The fields here are
// plain data, which costs least to resolve; the others are in resolvers/.

const GRAPH = 'The name of its graph. Ids are unique only within a graph.';

function numberIn(properties: Properties, name: string): number | null {
  const value = readKey(properties, name);
  return typeof value === 'number' ? value : null;
}

@ObjectType({ description: 'A node of a graph, whatever its labels.', simpleResolvers: true })
export class City {
  @Field(() => String, { description: GRAPH })
  readonly graph: string;

  @Field(() => ID, { description: 'Its id, which query text calls `_id`.' })
  readonly id: string;

  @Field(() => [String], { description: 'Its labels, such as `["City"]`.' })
  readonly labels: readonly string[];

  @Field(() => String, { nullable: true, description: 'The property `name`, if it is a string or a number.' })
  readonly name: string | null;

  @Field(() => Float, { nullable: true, description: 'The property `latitude`, in degrees north, if it is a number.' })
  readonly latitude: number | null;

  @Field(() => Float, { nullable: true, description: 'The property `longitude`, in degrees east, if it is a number.' })
  readonly longitude: number | null;

  constructor(
    readonly version: Graph,
    readonly slot: number,
  ) {
    const properties = version.cities.properties(slot);
    const name = readKey(properties, 'name');
    this.graph = version.name;
    this.id = version.cities.id(slot);
    this.labels = version.cityLabels(slot);
    this.name = typeof name === 'string' || typeof name === 'number' ? String(name) : null;
    this.latitude = numberIn(properties, 'latitude');
    this.longitude = numberIn(properties, 'longitude');
  }
}

@ObjectType({ description: 'A directed edge of a graph, whatever its label.', simpleResolvers: true })
export class Road {
  @Field(() => String, { description: GRAPH })
  readonly graph: string;

  @Field(() => ID, { description: 'Its id, which query text calls `_id`.' })
  readonly id: string;

  @Field(() => String, { description: 'Its one label, such as `"Road"`.' })
  readonly label: string;

  @Field(() => ID, { description: 'The id of `from`.' })
  readonly fromId: string;

  @Field(() => ID, { description: 'The id of `to`.' })
  readonly toId: string;

  @Field(() => Float, { nullable: true, description: 'The property `distance`, if it is a number.' })
  readonly distance: number | null;

  @Field(() => Float, { nullable: true, description: 'The property `toll`, if it is a number.' })
  readonly toll: number | null;

  constructor(
    readonly version: Graph,
    readonly slot: number,
  ) {
    const properties = version.roads.properties(slot);
    this.graph = version.name;
    this.id = version.roads.id(slot);
    this.label = version.roadLabel(slot);
    this.fromId = version.cities.id(version.roadFrom(slot));
    this.toId = version.cities.id(version.roadTo(slot));
    this.distance = numberIn(properties, 'distance');
    this.toll = numberIn(properties, 'toll');
  }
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

  constructor(readonly version: Graph) {
    this.name = version.name;
    this.cityCount = version.cities.count;
    this.roadCount = version.roads.count;
  }
}

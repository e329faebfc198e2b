import 'reflect-metadata';
import { Field, Float, ID, InputType } from 'type-graphql';
import type { Direction } from '../engine/model.js';
import { DirectionEnum } from './enums.js';
import { JSONObjectScalar } from './scalars.js';

export const optional = (description: string): { nullable: true; description: string } => ({
  nullable: true,
  description,
});

@InputType({
  description: 'A city to insert. name, latitude and longitude are ordinary properties with a field of their own.',
})
export class CityInput {
  @Field(() => ID, optional('Unique among the cities of the graph. One is generated if absent.'))
  readonly id?: string | null;

  @Field(() => [String], { defaultValue: ['City'], description: 'Any number of labels.' })
  readonly labels!: string[];

  @Field(() => String, optional('The property `name`, such as "Berlin".'))
  readonly name?: string | null;

  @Field(() => Float, optional('The property `latitude`: degrees north, from -90 to 90.'))
  readonly latitude?: number | null;

  @Field(() => Float, optional('The property `longitude`: degrees east, from -180 to 180.'))
  readonly longitude?: number | null;

  @Field(() => JSONObjectScalar, optional('Other properties, such as `{population: 3700000}`.'))
  readonly properties?: Record<string, unknown> | null;
}

@InputType({ description: 'A road to insert. distance and toll are ordinary properties with a field of their own.' })
export class RoadInput {
  @Field(() => ID, optional('Unique among the roads of the graph. One is generated if absent.'))
  readonly id?: string | null;

  @Field(() => ID, { description: 'The id of the city that it leaves.' })
  readonly from!: string;

  @Field(() => ID, { description: 'The id of the city that it enters.' })
  readonly to!: string;

  @Field(() => String, { defaultValue: 'Road', description: 'Its one label, such as "Ferry".' })
  readonly label!: string;

  @Field(() => Float, optional('The property `distance`, in a unit of your choice.'))
  readonly distance?: number | null;

  @Field(() => Float, optional('The property `toll`, in a unit of your choice.'))
  readonly toll?: number | null;

  @Field(() => JSONObjectScalar, optional('Other properties, such as `{minutes: 95}`.'))
  readonly properties?: Record<string, unknown> | null;

  @Field(() => Boolean, {
    defaultValue: false,
    description:
      'Also inserts the road back, with the same properties and any shape reversed. For the id "a7" it gets the id "a7:back".',
  })
  readonly twoWay!: boolean;
}

@InputType({ description: 'A restriction to insert.' })
export class RestrictionInput {
  @Field(() => ID, optional('Unique among the restrictions of the graph. One is generated if absent.'))
  readonly id?: string | null;

  @Field(() => [ID], { description: 'The ids of two or more roads, each of which starts where the one before ends.' })
  readonly roads!: string[];
}

@InputType({ description: "Changes to one city's or road's properties." })
export class PropertyUpdate {
  @Field(() => ID, { description: 'The id of the city or road.' })
  readonly id!: string;

  @Field(() => JSONObjectScalar, { description: "Merged into the element's properties; null removes one." })
  readonly properties!: Record<string, unknown>;
}

@InputType({ description: "A road label to follow, and its own direction where that differs from the query's." })
export class Follow {
  @Field(() => String, { description: 'The label, such as "Ferry".' })
  readonly label!: string;

  @Field(() => DirectionEnum, optional("Defaults to the query's `direction`."))
  readonly direction?: Direction | null;
}

@InputType({ description: 'A bound on a sum along a path: a toll to spend, or the range of a battery.' })
export class Budget {
  @Field(() => String, {
    description: 'A GQL expression in which a bare name is a road property. Null adds 0; a negative value is an error.',
  })
  readonly sum!: string;

  @Field(() => Float, { description: 'The most that the sum may come to.' })
  readonly max!: number;

  @Field(
    () => String,
    optional('A GQL condition on a city, such as `charger`. The sum starts again from 0 on entering such a city.'),
  )
  readonly resetAt?: string | null;
}

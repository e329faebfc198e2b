import 'reflect-metadata';
import { Field, Float, InputType } from 'type-graphql';
import { optional } from './inputs.js';

@InputType({ description: 'A position. It moves to the nearest place on a road that the query may use.' })
export class PointInput {
  @Field(() => Float, { description: 'Degrees north, from -90 to 90.' })
  readonly latitude!: number;

  @Field(() => Float, { description: 'Degrees east, from -180 to 180.' })
  readonly longitude!: number;

  @Field(() => Float, optional('How far it may move, in metres. Defaults to 1,000.'))
  readonly radius?: number | null;
}

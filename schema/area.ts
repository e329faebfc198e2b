import 'reflect-metadata';
import { Field, Float, InputType, Int, ObjectType } from 'type-graphql';
import { City, Road } from './elements.js';

@ObjectType('Box', { description: 'A box of longitudes and latitudes.', simpleResolvers: true })
@InputType('BoxInput', {
  description: 'A box of longitudes and latitudes. It does not wrap around the 180th meridian.',
})
export class Box {
  @Field(() => Float, { description: 'The lowest longitude.' })
  readonly west!: number;

  @Field(() => Float, { description: 'The lowest latitude.' })
  readonly south!: number;

  @Field(() => Float, { description: 'The highest longitude.' })
  readonly east!: number;

  @Field(() => Float, { description: 'The highest latitude.' })
  readonly north!: number;
}

@ObjectType({ description: 'What a map needs to draw one box.', simpleResolvers: true })
export class Area {
  @Field(() => [City], {
    description: 'The cities in the box and the ends of `roads`; or, beyond `limit`, an even sample.',
  })
  readonly cities!: readonly City[];

  @Field(() => [Road], {
    description:
      'The roads that touch a city in the box or whose shape runs through it, up to four times `limit`. Empty for a sample.',
  })
  readonly roads!: readonly Road[];

  @Field(() => Int, { description: 'How many cities the box holds.' })
  readonly cityCount!: number;

  @Field(() => Boolean, { description: 'False if `limit` left cities or roads out.' })
  readonly isComplete!: boolean;
}

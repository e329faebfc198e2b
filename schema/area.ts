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

@ObjectType({ description: 'The roads of one kind and prominence in a tile.', simpleResolvers: true })
export class MapLayer {
  @Field(() => String, {
    description: '`ferry` where that property is true, else the property `highway`, else the label.',
  })
  readonly kind!: string;

  @Field(() => Int, {
    description:
      'From 0 for minor roads to 2 for main roads: by `highway`, or estimated in a large street map without it.',
  })
  readonly prominence!: number;

  @Field(() => String, {
    description: 'SVG path data, from 0 0 in the north-west to 1024 1024. Long links follow great circles.',
  })
  readonly path!: string;
}

@ObjectType({ description: 'A city to mark on a map.', simpleResolvers: true })
export class Landmark {
  @Field(() => City, { description: 'The city.' })
  readonly city!: City;

  @Field(() => Float, {
    description: 'Higher for a city that deserves a label more: by having a name, by `place`, and by its roads.',
  })
  readonly weight!: number;
}

@ObjectType({ description: 'A drawing of one square of a Web Mercator map.', simpleResolvers: true })
export class MapTile {
  @Field(() => [MapLayer], { description: 'The roads, least prominent first.' })
  readonly layers!: readonly MapLayer[];

  @Field(() => Boolean, { description: 'False if roads were too many, and some are left out.' })
  readonly hasAllRoads!: boolean;

  @Field(() => [Landmark], {
    description: 'Its cities, weightiest first. Of more than 256, the weightiest in each cell of a 16 by 16 grid.',
  })
  readonly landmarks!: readonly Landmark[];

  @Field(() => Int, { description: 'How many cities the tile holds.' })
  readonly cityCount!: number;
}

import 'reflect-metadata';
import { Field, Int, ObjectType } from 'type-graphql';
import type { PropertyType } from '../engine/graphs.js';
import { enumOf } from './enums.js';

const PropertyTypeEnum = enumOf<PropertyType>('PropertyType', 'The type of a stored value.', {
  NUMBER: 'A 64-bit float.',
  TEXT: 'A string.',
  BOOLEAN: 'True or false.',
  DURATION: 'A length of time.',
  LIST: 'A list of any values.',
  MAP: "A JSON object, such as a road's shape.",
});

@ObjectType({ description: 'A label that is in use.', simpleResolvers: true })
export class LabelCount {
  @Field(() => String, { description: 'The label.' })
  readonly name!: string;

  @Field(() => Int, { description: 'How many have it.' })
  readonly count!: number;
}

@ObjectType({ description: 'A property that is in use.', simpleResolvers: true })
export class PropertyCount {
  @Field(() => String, { description: 'Its name.' })
  readonly name!: string;

  @Field(() => Int, { description: 'How many have it.' })
  readonly count!: number;

  @Field(() => [PropertyTypeEnum], { description: 'The types of its values.' })
  readonly types!: readonly PropertyType[];
}

@ObjectType({ description: "The labels and properties of a graph's cities, or of its roads.", simpleResolvers: true })
export class ElementSummary {
  @Field(() => [LabelCount], { description: 'The labels, the most frequent first.' })
  readonly labels!: readonly LabelCount[];

  @Field(() => [PropertyCount], { description: 'The properties, the most frequent first.' })
  readonly properties!: readonly PropertyCount[];
}

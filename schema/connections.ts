import 'reflect-metadata';
import { Field, Int, ObjectType } from 'type-graphql';
import { City, Restriction, Road } from './elements.js';

const PAGE_INFO = 'How to get the next page.';
const TOTAL = 'How many there are on all pages together.';

/** GraphQL calls a function in place of a value only if the field is asked for. */
type Lazy<Value> = () => Value | Promise<Value>;

@ObjectType({ description: 'Where a page ends.', simpleResolvers: true })
export class PageInfo {
  @Field(() => Boolean, { description: 'Whether more follow.' })
  readonly hasNextPage!: boolean;

  @Field(() => String, { nullable: true, description: 'Pass it as `after` for the next page. Null on an empty page.' })
  readonly endCursor!: string | null;
}

@ObjectType({ description: 'A page of cities, in the order of their insertion.', simpleResolvers: true })
export class CityConnection {
  @Field(() => [City], { description: 'The cities on this page.' })
  readonly nodes!: readonly City[];

  @Field(() => PageInfo, { description: PAGE_INFO })
  readonly pageInfo!: PageInfo;

  @Field(() => Int, { description: TOTAL })
  readonly totalCount!: Lazy<number>;
}

@ObjectType({ description: 'A page of roads, in the order of their insertion.', simpleResolvers: true })
export class RoadConnection {
  @Field(() => [Road], { description: 'The roads on this page.' })
  readonly nodes!: readonly Road[];

  @Field(() => PageInfo, { description: PAGE_INFO })
  readonly pageInfo!: PageInfo;

  @Field(() => Int, { description: TOTAL })
  readonly totalCount!: Lazy<number>;
}

@ObjectType({ description: 'A page of restrictions, in the order of their insertion.', simpleResolvers: true })
export class RestrictionConnection {
  @Field(() => [Restriction], { description: 'The restrictions on this page.' })
  readonly nodes!: readonly Restriction[];

  @Field(() => PageInfo, { description: PAGE_INFO })
  readonly pageInfo!: PageInfo;

  @Field(() => Int, { description: TOTAL })
  readonly totalCount!: Lazy<number>;
}

import 'reflect-metadata';
import { Field, Int, ObjectType } from 'type-graphql';
import { City, Restriction, Road } from './elements.js';

const PAGE_INFO = 'How to get the next page.';
const EDGES = 'The same as `nodes`, each with its cursor, as Relay expects.';
const CURSOR = 'Pass it as `after` for those that follow.';
const TOTAL = 'How many there are on all pages together.';

/** GraphQL calls a function in place of a value only if the field is asked for. */
type Lazy<Value> = () => Value | Promise<Value>;

export interface Connection<Node> {
  readonly nodes: readonly Node[];
  readonly edges: Lazy<readonly { readonly cursor: Lazy<string>; readonly node: Node }[]>;
  readonly pageInfo: PageInfo;
  readonly totalCount: Lazy<number>;
}

@ObjectType({ description: 'Where a page starts and ends.', simpleResolvers: true })
export class PageInfo {
  @Field(() => Boolean, { description: 'Whether more follow.' })
  readonly hasNextPage!: boolean;

  @Field(() => Boolean, { description: 'Always false, as Relay allows where pages only go forward.' })
  readonly hasPreviousPage!: boolean;

  @Field(() => String, { nullable: true, description: 'The cursor of the first on this page. Null on an empty page.' })
  readonly startCursor!: string | null;

  @Field(() => String, { nullable: true, description: 'Pass it as `after` for the next page. Null on an empty page.' })
  readonly endCursor!: string | null;
}

@ObjectType({ description: 'A city on a page.', simpleResolvers: true })
export class CityEdge {
  @Field(() => String, { description: CURSOR })
  readonly cursor!: Lazy<string>;

  @Field(() => City, { description: 'The city.' })
  readonly node!: City;
}

@ObjectType({ description: 'A page of cities, in the order of their insertion.', simpleResolvers: true })
export class CityConnection {
  @Field(() => [City], { description: 'The cities on this page.' })
  readonly nodes!: readonly City[];

  @Field(() => [CityEdge], { description: EDGES })
  readonly edges!: Lazy<readonly CityEdge[]>;

  @Field(() => PageInfo, { description: PAGE_INFO })
  readonly pageInfo!: PageInfo;

  @Field(() => Int, { description: TOTAL })
  readonly totalCount!: Lazy<number>;
}

@ObjectType({ description: 'A road on a page.', simpleResolvers: true })
export class RoadEdge {
  @Field(() => String, { description: CURSOR })
  readonly cursor!: Lazy<string>;

  @Field(() => Road, { description: 'The road.' })
  readonly node!: Road;
}

@ObjectType({ description: 'A page of roads, in the order of their insertion.', simpleResolvers: true })
export class RoadConnection {
  @Field(() => [Road], { description: 'The roads on this page.' })
  readonly nodes!: readonly Road[];

  @Field(() => [RoadEdge], { description: EDGES })
  readonly edges!: Lazy<readonly RoadEdge[]>;

  @Field(() => PageInfo, { description: PAGE_INFO })
  readonly pageInfo!: PageInfo;

  @Field(() => Int, { description: TOTAL })
  readonly totalCount!: Lazy<number>;
}

@ObjectType({ description: 'A restriction on a page.', simpleResolvers: true })
export class RestrictionEdge {
  @Field(() => String, { description: CURSOR })
  readonly cursor!: Lazy<string>;

  @Field(() => Restriction, { description: 'The restriction.' })
  readonly node!: Restriction;
}

@ObjectType({ description: 'A page of restrictions, in the order of their insertion.', simpleResolvers: true })
export class RestrictionConnection {
  @Field(() => [Restriction], { description: 'The restrictions on this page.' })
  readonly nodes!: readonly Restriction[];

  @Field(() => [RestrictionEdge], { description: EDGES })
  readonly edges!: Lazy<readonly RestrictionEdge[]>;

  @Field(() => PageInfo, { description: PAGE_INFO })
  readonly pageInfo!: PageInfo;

  @Field(() => Int, { description: TOTAL })
  readonly totalCount!: Lazy<number>;
}

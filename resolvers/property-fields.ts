import { Arg, Ctx, FieldResolver, Float, Resolver, Root } from 'type-graphql';
import { Duration, type Json } from '../engine/graphs.js';
import { City, numberOrNull, Road } from '../schema/elements.js';
import { optional } from '../schema/inputs.js';
import type { RequestContext } from './context.js';

const PROPERTY = { description: 'The name of the property.' };
const NUMBER = optional('One property, if it is a number.');
const TEXT = optional('One property, if it is a string. A duration comes as its ISO 8601 text.');
const BOOLEAN = optional('One property, if it is true or false.');

function read(element: City | Road, name: string, context: RequestContext): Json {
  const { version, slot } = element;
  const isCity = element instanceof City;
  const value = (isCity ? version.cities : version.roads).value(slot, name);
  if (value === null) context.warnIfAbsent(version, { element: isCity ? 'city' : 'road', kind: 'property', name });
  return value;
}

const asBoolean = (value: Json): boolean | null => (typeof value === 'boolean' ? value : null);
const asText = (value: Json): string | null =>
  typeof value === 'string' ? value : value instanceof Duration ? value.toJSON() : null;

function propertyFields(Element: typeof City | typeof Road): new () => object {
  @Resolver(() => Element)
  class PropertyFields {
    @FieldResolver(() => Float, NUMBER)
    number(
      @Root() element: City | Road,
      @Arg('property', () => String, PROPERTY) name: string,
      @Ctx() context: RequestContext,
    ): number | null {
      return numberOrNull(read(element, name, context));
    }

    @FieldResolver(() => String, TEXT)
    text(
      @Root() element: City | Road,
      @Arg('property', () => String, PROPERTY) name: string,
      @Ctx() context: RequestContext,
    ): string | null {
      return asText(read(element, name, context));
    }

    @FieldResolver(() => Boolean, BOOLEAN)
    boolean(
      @Root() element: City | Road,
      @Arg('property', () => String, PROPERTY) name: string,
      @Ctx() context: RequestContext,
    ): boolean | null {
      return asBoolean(read(element, name, context));
    }
  }
  return PropertyFields;
}

export const PROPERTY_FIELDS = [propertyFields(City), propertyFields(Road)];

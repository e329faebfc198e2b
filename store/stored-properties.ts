import {
  durationPlaces,
  type GraphChanges,
  isPlainObject,
  type Properties,
  restoreDurations,
} from '../engine/graphs.js';

// Properties are stored as a JSON object. With durations among them they are a list of that object and the durations'
// places, so no object that a user writes, or has ever written, can be taken for a duration.

export function toStored(properties: Properties): unknown {
  const places = durationPlaces(properties);
  return places ? [properties, places] : properties;
}

/** Undefined if the parsed JSON is damaged. */
export function fromStored(parsed: unknown): Properties | undefined {
  const [properties, places]: unknown[] = Array.isArray(parsed) ? [parsed[0], parsed[1] ?? null] : [parsed];
  return isPlainObject(properties) && restoreDurations(properties, places) ? (properties as Properties) : undefined;
}

/** The same for a batch in the log. It changes no record that has no duration. */
export function changesToStored(changes: GraphChanges): GraphChanges {
  return mapProperties(changes, (properties) => toStored(properties) as Properties);
}

export function changesFromStored(changes: GraphChanges): GraphChanges {
  return mapProperties(changes, (stored) => {
    const properties = fromStored(stored);
    if (properties === undefined) throw new Error('the log has damaged properties');
    return properties;
  });
}

function mapProperties(changes: GraphChanges, convert: (properties: Properties) => Properties): GraphChanges {
  const converted = <Item extends { readonly properties: Properties }>(record: Item): Item => {
    const properties = convert(record.properties);
    return properties === record.properties ? record : { ...record, properties };
  };
  return { ...changes, cities: changes.cities.map(converted), roads: changes.roads.map(converted) };
}

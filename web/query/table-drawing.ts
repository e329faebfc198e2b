import type { Api, City } from '../api.js';
import { askTable, type Table } from './requests.js';
import type { Drawing } from './result-layers.js';
import { type CityDocument, cityOf, elementsIn, isLine, isRoad, type RoadDocument } from './values.js';

export const MAX_DRAWN = 2000;

const PLACES = 'MATCH (c) WHERE c._id IN $ids RETURN c {._id, .name, .latitude, .longitude}';

/** The cities and roads in a table's cells, those of its paths included. */
export async function drawingOf(
  api: Api,
  graph: string,
  { rows }: Table,
  onRoad: (id: string) => void,
  signal: AbortSignal,
): Promise<Drawing & { isComplete: boolean }> {
  const known = new Map<string, City>();
  const roads = new Map<string, RoadDocument>();
  let isComplete = true;
  for (const found of elementsIn(rows)) {
    if ((isRoad(found) ? roads : known).has(found._id)) continue;
    isComplete = known.size + roads.size < MAX_DRAWN;
    if (!isComplete) break;
    if (isRoad(found)) roads.set(found._id, found);
    else known.set(found._id, cityOf(found));
  }
  const listed = [...known.keys()];
  // A road names its ends only by id, and a projection may leave a city's position out.
  const needed = new Set([...listed, ...[...roads.values()].flatMap(({ _from, _to }) => [_from, _to])]);
  const ids = [...needed].filter((id) => typeof known.get(id)?.latitude !== 'number');
  if (ids.length > 0) {
    const { table } = (await askTable(api, { graph, text: PLACES, parameters: { ids } }, signal)).data;
    for (const id of ids) known.delete(id);
    for (const [city] of table.rows as CityDocument[][]) known.set(city._id, cityOf(city));
  }
  const citiesOf = (all: readonly string[]): City[] => all.flatMap((id) => known.get(id) ?? []);
  const strokes = Array.from(roads.values(), ({ _id, _from, _to, geometry }) => ({
    geometry: isLine(geometry) ? geometry : null,
    cities: citiesOf([_from, _to]),
    onClick: () => onRoad(_id),
  }));
  return { strokes, cities: citiesOf(listed), isComplete };
}

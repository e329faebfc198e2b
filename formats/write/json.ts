import { durationPlaces, type Graph, isShapeBetween, positionOf, SHAPE_PROPERTY } from '../../engine/graphs.js';
import { ANNOTATION_LIST, DURATION_LIST } from '../annotations.js';
import { annotationsOf } from './annotations.js';
import { slotsOf } from './elements.js';

const withDurations = (properties: object): object => ({ properties, [DURATION_LIST]: durationPlaces(properties) });

export function* jsonLines(graph: Graph): Generator<string> {
  const { cities, roads } = graph;
  const line = (item: object): string => `${JSON.stringify(item)}\n`;
  yield line({ type: 'graph', graphType: graph.type });
  for (const city of slotsOf(cities)) {
    yield line({
      type: 'city',
      id: cities.id(city),
      labels: graph.cityLabels(city),
      ...withDurations(cities.properties(city)),
    });
  }
  for (const road of slotsOf(roads)) {
    const [from, to] = [cities.id(graph.roadFrom(road)), cities.id(graph.roadTo(road))];
    yield line({
      type: 'road',
      id: roads.id(road),
      label: graph.roadLabel(road),
      from,
      to,
      ...withDurations(roads.properties(road)),
    });
  }
  for (const annotation of annotationsOf(graph)) yield line(annotation);
}

/** A road without a shape is a straight line. What has no coordinates gets a null geometry. */
export function* geoJson(graph: Graph): Generator<string> {
  const { cities, roads } = graph;
  let separator = '';
  const feature = (geometry: object | null, properties: object): string => {
    const text = `${separator}\n${JSON.stringify({ type: 'Feature', geometry, ...withDurations(properties) })}`;
    separator = ',';
    return text;
  };
  yield '{"type":"FeatureCollection","features":[';
  for (const city of slotsOf(cities)) {
    const coordinates = positionOf(graph, city);
    yield feature(coordinates && { type: 'Point', coordinates }, {
      _id: cities.id(city),
      _labels: graph.cityLabels(city),
      ...cities.properties(city),
    });
  }
  for (const road of slotsOf(roads)) {
    const ends = [graph.roadFrom(road), graph.roadTo(road)];
    const coordinates = ends.map((city) => positionOf(graph, city));
    const fixed = {
      _id: roads.id(road),
      _label: graph.roadLabel(road),
      _from: cities.id(ends[0]),
      _to: cities.id(ends[1]),
    };
    const properties = roads.properties(road);
    const { [SHAPE_PROPERTY]: shape, ...others } = properties;
    if (isShapeBetween(graph, ends[0], ends[1], shape)) {
      // Only the property tells a shape of two points from none, or keeps what a line has besides its degrees.
      const isPlain =
        shape.coordinates.length > 2 &&
        Object.keys(shape).join() === 'type,coordinates' &&
        shape.coordinates.every(({ length }) => length === 2);
      yield feature(shape, { ...fixed, ...(isPlain ? others : properties) });
    } else {
      yield feature(coordinates.includes(null) ? null : { type: 'LineString', coordinates }, {
        ...fixed,
        ...properties,
      });
    }
  }
  yield '\n]';
  let isListed = false;
  for (const annotation of annotationsOf(graph)) {
    yield `${isListed ? ',' : `,"${ANNOTATION_LIST}":[`}\n${JSON.stringify(annotation)}`;
    isListed = true;
  }
  yield isListed ? '\n]}\n' : '}\n';
}

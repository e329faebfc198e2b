import { distance as kilometresBetween } from 'geokdbush';
import {
  type ElementType,
  type Graph,
  type Position,
  positionOf,
  SHAPE_PROPERTY,
  type Transaction,
  VALUE_TYPES,
} from '../engine/graphs.js';
import { Loader, type ScriptRunner } from './loader.js';
import type { ImportOptions } from './options.js';
import type { Part, RoadEnd, RoadRow } from './records.js';

/** A line that ends this close to its city needs no point there. */
const SAME_PLACE_KILOMETRES = 0.001;

/** Makes lines into shapes, which takes knowing where the cities lie. */
export class ShapeLoader extends Loader {
  /** The part being read. */
  part: Part | undefined;

  constructor(
    private readonly writes: Transaction,
    options: ImportOptions,
    runScript: ScriptRunner,
  ) {
    super(writes, options, runScript);
  }

  override addRoad(road: RoadRow): void {
    const line = road.line ?? this.part?.lineOf?.(road);
    if (line !== undefined) this.declareGraph(undefined, null);
    super.addRoad(line === undefined ? road : shaped(road, line, this.writes.draft(this.graphName).current));
  }
}

function shaped(road: RoadRow, line: readonly Position[], graph: Graph): RoadRow {
  if (!admitsShapes(graph)) return road;
  const [from, to] = [placeOf(road.from, graph), placeOf(road.to, graph)];
  const [first, last] = [line[0], line[line.length - 1]];
  const gap = (city: Position | null, end: Position): number => (city ? kilometresBetween(...city, ...end) : 0);
  const isReversed = gap(from, last) + gap(to, first) < gap(from, first) + gap(to, last);
  const coordinates = isReversed ? line.toReversed() : [...line];
  if (from && gap(from, coordinates[0]) > SAME_PLACE_KILOMETRES) coordinates.unshift(from);
  if (to && gap(to, coordinates[coordinates.length - 1]) > SAME_PLACE_KILOMETRES) coordinates.push(to);
  // A city that is still to be made lies at its own end of the line.
  const ends = isReversed && {
    from: { ...road.from, properties: road.to.properties },
    to: { ...road.to, properties: road.from.properties },
  };
  const isStraight = coordinates.length === 2 && road.properties[SHAPE_PROPERTY] === undefined;
  const shape = isStraight ? undefined : { type: 'LineString', coordinates };
  return { ...road, ...ends, properties: { ...road.properties, [SHAPE_PROPERTY]: shape } };
}

function admitsShapes({ type }: Graph): boolean {
  const declaresShape = ({ properties }: ElementType): boolean =>
    properties.some((property) => property.name === SHAPE_PROPERTY && VALUE_TYPES.get(property.type)?.({}));
  return type === null || type.roads.every(declaresShape);
}

/** Null for a junction too, which lies at the line's end by definition. */
function placeOf({ id, isJunction }: RoadEnd, graph: Graph): Position | null {
  const city = isJunction ? -1 : graph.cities.find(id);
  return city < 0 ? null : positionOf(graph, city);
}

import type { Graph } from '../../engine/graphs.js';
import type { Annotation } from '../annotations.js';
import { slotsOf } from './elements.js';

export function creditAnnotations({ credit }: Graph): Annotation[] {
  return credit === null ? [] : [{ type: 'credit', text: credit }];
}

export function restrictionAnnotation({ restrictions, roads }: Graph, restriction: number): Annotation {
  return {
    type: 'restriction',
    id: restrictions.elements.id(restriction),
    roads: restrictions.roadsOf(restriction).map((road) => roads.id(road)),
  };
}

export function* annotationsOf(graph: Graph): Generator<Annotation> {
  yield* creditAnnotations(graph);
  for (const restriction of slotsOf(graph.restrictions.elements)) yield restrictionAnnotation(graph, restriction);
}

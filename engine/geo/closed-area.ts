import type { Graph } from '../graph/graph.js';
import { shapeOf } from '../graph/shapes.js';
import type { Position } from '../graph/spatial-index.js';
import { countSteps } from '../runtime/stretch.js';
import { finish } from '../runtime/task.js';
import { BoxList, BoxTree } from './box-tree.js';
import { boxAround, boxBetween, boxesMeet, cutAtMeridian, segmentsMeet, sideOf } from './plane.js';
import { type Polygon, readPolygons } from './read-polygons.js';

/**
 * A test of whether a road's shape touches, crosses or lies in `avoidArea`. A road whose course is unknown does not.
 * The test counts its steps, so a loop that calls it should yield when `isPauseDue()`.
 */
export function roadsTouching(graph: Graph, area: unknown): (road: number) => boolean {
  const region = new Region(readPolygons('avoidArea', area));
  return (road) => {
    const shape = shapeOf(graph, road);
    return shape !== null && region.isNear(shape) && cutAtMeridian(shape).some((part) => region.meets(part));
  };
}

/** The union of polygons, which may overlap and wind either way. */
class Region {
  /** Those of all rings, one after another. An edge has the number of its first corner. */
  private readonly corners: Position[] = [];
  private readonly ringOfCorner: number[] = [];
  /** For each ring, the outline of its polygon. */
  private readonly outlineOf: number[] = [];
  private readonly edges: BoxTree;
  private readonly bounds = { west: Infinity, south: Infinity, east: -Infinity, north: -Infinity };

  constructor(polygons: readonly Polygon[]) {
    const { corners, ringOfCorner, outlineOf, bounds } = this;
    const list = new BoxList(polygons.flat().reduce((count, ring) => count + ring.length, 0));
    for (const polygon of polygons) {
      const outline = outlineOf.length;
      for (const ring of polygon) {
        for (let i = 0; i < ring.length; i++) {
          if (i + 1 < ring.length) list.add(corners.length, boxBetween(ring[i], ring[i + 1]));
          corners.push(ring[i]);
          ringOfCorner.push(outlineOf.length);
        }
        outlineOf.push(outline);
      }
    }
    this.edges = finish(BoxTree.build(list));
    const { edges, root } = this.edges;
    if (root >= 0) [bounds.west, bounds.south, bounds.east, bounds.north] = edges.subarray(4 * root);
  }

  isNear(line: readonly Position[]): boolean {
    return boxesMeet(boxAround(line), this.bounds);
  }

  meets(line: readonly Position[]): boolean {
    for (let i = 1; i < line.length; i++) if (this.meetsBorder(line[i - 1], line[i])) return true;
    return this.holds(line[0]);
  }

  private meetsBorder(a: Position, b: Position): boolean {
    const { corners } = this;
    return this.edges.some(boxBetween(a, b), (edge) => {
      countSteps(1);
      return segmentsMeet(corners[edge], corners[edge + 1], a, b);
    });
  }

  /** For a point that is not on the border. It is within the rings that a ray from it crosses an odd number of times. */
  private holds(point: Position): boolean {
    const { corners, ringOfCorner, outlineOf } = this;
    const around = new Set<number>();
    this.edges.forEach(boxBetween(point, [180, point[1]]), (edge) => {
      countSteps(1);
      const [a, b] = [corners[edge], corners[edge + 1]];
      const rise = Number(b[1] > point[1]) - Number(a[1] > point[1]);
      if (rise * sideOf(a, b, point) > 0 && !around.delete(ringOfCorner[edge])) around.add(ringOfCorner[edge]);
    });
    for (const ring of [...around]) {
      if (outlineOf[ring] === ring) continue;
      around.delete(ring);
      around.delete(outlineOf[ring]);
    }
    return around.size > 0;
  }
}

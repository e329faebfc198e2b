import { forceLink, forceManyBody, forceSimulation, forceX, forceY, type SimulationNodeDatum } from 'd3-force';
import type { Road } from '../api.js';

interface Node extends SimulationNodeDatum {
  readonly id: string;
}

const TICKS = 150;
/** The layout is drawn as if it lay near the equator, where the map does not distort it. */
const DEGREES_PER_UNIT = 0.01;

/** Places for cities without coordinates. Those that have a place keep it when more come. */
export class Layout {
  private readonly nodes = new Map<string, Node>();

  placeOf(id: string): [latitude: number, longitude: number] | undefined {
    const node = this.nodes.get(id);
    return node && [(node.y ?? 0) * DEGREES_PER_UNIT, (node.x ?? 0) * DEGREES_PER_UNIT];
  }

  add(ids: readonly string[], roads: readonly Road[]): void {
    const before = this.nodes.size;
    for (const id of ids) if (!this.nodes.has(id)) this.nodes.set(id, { id });
    if (this.nodes.size === before) return;
    const links = roads
      .filter(({ fromId, toId }) => this.nodes.has(fromId) && this.nodes.has(toId))
      .map(({ fromId, toId }) => ({ source: fromId, target: toId }));
    forceSimulation([...this.nodes.values()])
      .force(
        'roads',
        forceLink<Node, (typeof links)[number]>(links)
          .id(({ id }) => id)
          .distance(50),
      )
      .force('apart', forceManyBody().strength(-120))
      .force('x', forceX().strength(0.04))
      .force('y', forceY().strength(0.04))
      .stop()
      .tick(TICKS);
    for (const node of this.nodes.values()) [node.fx, node.fy] = [node.x, node.y];
  }
}

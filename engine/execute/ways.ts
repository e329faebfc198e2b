import type { ArcLists } from '../graph/adjacency.js';
import type { Graph } from '../graph/graph.js';
import { follows, sidesByLabel, type Traversal } from '../metric/traversal.js';
import { OPPOSITE } from '../model/direction.js';

/** The arcs that a traversal's labels and directions admit, for going over them without weights. */
export class Ways {
  /** They lie among the positions `first[city]..last[city]`. */
  readonly first: Int32Array;
  readonly last: Int32Array;
  /** Null where all of those are admitted. */
  private readonly sides: Uint8Array | null;

  constructor(
    private readonly graph: Graph,
    readonly lists: ArcLists,
    traversal: Traversal,
    /** 1 for going backwards, where taking an arc stands for travelling its twin. */
    readonly flip: 0 | 1,
  ) {
    const direction = flip === 0 ? traversal.direction : OPPOSITE[traversal.direction];
    this.first = direction === 'INBOUND' ? lists.split : lists.start;
    this.last = direction === 'OUTBOUND' ? lists.split : lists.end;
    this.sides = traversal.labels === null && direction !== 'ANY' ? null : sidesByLabel(graph, traversal);
  }

  admits(arc: number): boolean {
    return this.sides === null || follows(this.sides, this.graph, arc ^ this.flip);
  }
}

import { type Expression, freeVariables, isCall, isOperation, someNode } from '../expression/nodes.js';
import { isElement, type Value } from '../expression/values.js';
import { CHUNK_SIZE } from '../graph/column.js';
import type { Elements } from '../graph/elements.js';
import type { Graph } from '../graph/graph.js';

/** Tells quickly that a cost gives no duration, so that searches on numbers pay nothing for them. It may err towards yes. */
export class DurationSources {
  readonly variables: readonly string[];
  private readonly parameters: string[] = [];
  /** The names of properties, and the texts that may be used as such. */
  private readonly names: string[] = [];
  private readonly isInText: boolean;

  constructor(cost: Expression) {
    this.variables = freeVariables(cost);
    this.isInText = someNode(cost, (node) => {
      if (node.kind === 'parameter') this.parameters.push(node.name);
      if (node.kind === 'property') this.names.push(node.name);
      if (node.kind === 'literal' && typeof node.value === 'string') this.names.push(node.value);
      const [first, second] = node.operands;
      const hasComputedKey = isOperation(node, 'index') && first.kind === 'variable' && second.operands.length > 0;
      const isCast = node.kind === 'literal' && node.value === 'toDuration';
      return hasComputedKey || isCast || isCall(node, 'duration', 'properties');
    });
  }

  mayGive(graph: Graph, parameters: ReadonlyMap<string, Value>): boolean {
    return (
      this.isInText ||
      this.names.some((name) => mayLeadToDuration(name, graph)) ||
      this.parameters.some((name) => mayLeadToDuration(parameters.get(name) ?? null, graph))
    );
  }
}

/** For a constant of a cost: as itself, or as the name of a property. */
export function mayLeadToDuration(value: Value, graph: Graph): boolean {
  if (typeof value === 'string') return hasSlowLane(graph.roads, value) || hasSlowLane(graph.cities, value);
  return typeof value === 'object' && value !== null && !isElement(value);
}

const MAX_REMEMBERED = 64;
const slowLanes = new WeakMap<Elements, Map<string, boolean>>();

/** No other kind of column holds a duration. */
function hasSlowLane(elements: Elements, name: string): boolean {
  const known = slowLanes.get(elements) ?? new Map<string, boolean>();
  slowLanes.set(elements, known);
  let found = known.get(name);
  if (found !== undefined) return found;
  found = false;
  for (let index = 0; !found && index * CHUNK_SIZE < elements.slotCount; index++)
    found = elements.chunk(name, index)?.kind === 'mixed';
  if (known.size < MAX_REMEMBERED) known.set(name, found);
  return found;
}

import {
  call,
  conjunction,
  conjuncts,
  type Expression,
  freeVariables,
  isCall,
  isOperation,
  isVariable,
  literal,
  operation,
  renameVariables,
  someNode,
  variable,
} from '../expression/nodes.js';
import { WaylineError } from '../model/errors.js';
import {
  edgesIn,
  type GroupPattern,
  type Name,
  type NodePattern,
  type PathPattern,
  type Quantifier,
  variablesIn,
} from './ast.js';
import type { Hide } from './cypher-expansion.js';

/** Each avoids the roads of all before it, which takes quadratic time to say. */
const MAX_AVOIDED = 1000;

/**
 * Neo4j's shortestPath() and allShortestPaths() as selectors. The conditions on a path go inside its pattern, where they
 * apply before selection, and the others are left for `after`. The paths take no road of the `earlier` ones.
 */
export function shortestPaths(
  written: readonly PathPattern[],
  conditions: readonly Expression[],
  earlier: readonly PathPattern[] | null,
  hide: Hide,
): { patterns: PathPattern[]; after: Expression[] } {
  if (written.length === 0) return { patterns: [], after: [...conditions] };
  const taken = earlier?.filter(({ elements }) => edgesIn(elements).length > 0);
  if (written.length * (written.length + (taken?.length ?? 0)) > MAX_AVOIDED)
    throw new WaylineError(
      'LIMIT_EXCEEDED',
      'This MATCH has too many paths beside shortestPath(). Split it.',
      written[0].at,
    );
  const searches = written.map((pattern) => new ShortestPath(pattern, hide));
  const after = conditions.filter(
    (condition) => !searches.findLast((search) => search.isReadBy(condition))?.absorb(condition),
  );
  if (taken)
    for (const [index, search] of searches.entries())
      for (const other of [...taken, ...written.slice(0, index)]) search.avoid(other.variable);
  return {
    patterns: searches.map((search) => search.pattern()),
    after: [...after, ...searches.flatMap((search) => search.withoutCycles())],
  };
}

const ORDERINGS = ['<', '<=', '>=', '>'];

/** Conditions on each road or city, and bounds on the length, keep the search as fast as one without them. */
class ShortestPath {
  private readonly first: NodePattern & { variable: Name };
  private readonly last: NodePattern & { variable: Name };
  private readonly loop: GroupPattern;
  private quantifier: Quantifier;
  /** Within the loop, the road and the city that it enters. Outside, `road` is the list of roads. */
  private readonly road: string;
  private readonly city: string;
  private readonly onEach: Expression[];
  private readonly onEnds: Expression[] = [];
  private readonly onWhole: Expression[] = [];

  constructor(
    private readonly written: PathPattern,
    private readonly hide: Hide,
  ) {
    const { elements, at } = written;
    const [first, step, last] = elements;
    const isExpansion = step?.kind === 'group' && step.quantifier?.isExpansion;
    if (
      elements.length !== 3 ||
      first.kind !== 'node' ||
      last.kind !== 'node' ||
      !(isExpansion || step.kind === 'edge')
    )
      throw new WaylineError(
        'INVALID_QUERY',
        'shortestPath() takes one relationship between two nodes, as in shortestPath((a)-[*]->(b)). For more, write ANY SHORTEST before the pattern.',
        at,
      );
    this.first = { ...first, variable: first.variable ?? hide(at) };
    this.last = { ...last, variable: last.variable ?? hide(at) };
    const once = [{ ...step, variable: step.variable ?? hide(at) }, { kind: 'node', variable: hide(at), at } as const];
    this.loop = step.kind === 'group' ? step : { kind: 'group', elements: once, at };
    this.quantifier = this.loop.quantifier ?? { min: literal(1), max: literal(1), at };
    [this.road, this.city] = variablesIn(this.loop.elements);
    this.onEach = conjuncts(this.loop.where);
  }

  isReadBy(expression: Expression): boolean {
    return freeVariables(expression).some((name) => name === this.road || name === this.written.variable.name);
  }

  /** False for a condition that means the same after selection. */
  absorb(condition: Expression): boolean {
    const comparison = this.comparisonOfLength(condition);
    if (comparison?.symbol.startsWith('<')) return false;
    const isPlaced = comparison ? this.raiseMinimum(comparison.symbol, comparison.limit) : this.askOfEach(condition);
    if (!isPlaced) this.onWhole.push(condition);
    return true;
  }

  avoid(path: Name): void {
    const roads = call('relationships', [variable(path.name)]);
    this.onEach.push(operation('not', [operation('in', [variable(this.road), roads])]));
  }

  /** The only path from a city to itself is the empty one, which wins its selection wherever it qualifies. */
  withoutCycles(): Expression[] {
    if (this.isLoopless) return [];
    const ends = [this.first, this.last].map((end) => variable(end.variable.name));
    const length = call('path_length', [variable(this.written.variable.name)]);
    return [operation('or', [operation('<>', ends), operation('=', [length, literal(0)])])];
  }

  /** Whether each best trail between two cities is sure to repeat no city. */
  private get isLoopless(): boolean {
    const { min } = this.quantifier;
    return this.onWhole.length === 0 && min.kind === 'literal' && min.value === 1;
  }

  pattern(): PathPattern {
    const { written, first, last, quantifier, onWhole } = this;
    const { at } = written;
    const loop = { ...this.loop, quantifier, where: conjunction(this.onEach) };
    const { isLoopless } = this;
    const whole = onWhole.length === 0 ? undefined : this.hide(at);
    const renamed = new Map(whole && [[written.variable.name, whole.name]]);
    const where = conjunction([...this.onEnds, ...onWhole.map((condition) => renameVariables(condition, renamed))]);
    return {
      ...written,
      elements: [{ kind: 'group', variable: whole, elements: [first, loop, last], where, at }],
      mode: isLoopless ? 'ACYCLIC' : 'TRAIL',
      loopsIfRestricted: isLoopless,
    };
  }

  private isOfPath(node: Expression, ...functions: string[]): boolean {
    return isCall(node, ...functions) && isVariable(node.operands[0], this.written.variable.name);
  }

  private isRoadList(node: Expression): boolean {
    return isVariable(node, this.road) || this.isOfPath(node, 'relationships', 'edges');
  }

  /** The condition with the length on its left. */
  private comparisonOfLength(condition: Expression): { symbol: string; limit: Expression } | undefined {
    const order = condition.kind === 'operation' ? ORDERINGS.indexOf(condition.name) : -1;
    if (order < 0) return undefined;
    const side = condition.operands.findIndex(
      (node) =>
        this.isOfPath(node, 'length', 'path_length') ||
        (isCall(node, 'size') && node.operands.some((list) => this.isRoadList(list))),
    );
    if (side < 0 || this.isReadBy(condition.operands[1 - side])) return undefined;
    return { symbol: ORDERINGS[side === 0 ? order : 3 - order], limit: condition.operands[1 - side] };
  }

  private raiseMinimum(symbol: string, limit: Expression): boolean {
    const { min, max } = this.quantifier;
    const [least, most, given] = [min, max ?? literal(Infinity), limit].map((bound) =>
      bound.kind === 'literal' && typeof bound.value === 'number' ? bound.value : Number.NaN,
    );
    const raised = Math.max(least, symbol === '>' ? Math.floor(given) + 1 : Math.ceil(given));
    if (raised <= most) this.quantifier = { ...this.quantifier, min: literal(raised) };
    return raised <= most;
  }

  private askOfEach(condition: Expression): boolean {
    const each = this.testOfItems(condition);
    if (each === undefined) return false;
    if (this.isRoadList(each.list)) {
      this.onEach.push(each.of(this.road));
    } else if (this.isOfPath(each.list, 'nodes')) {
      this.onEach.push(each.of(this.city));
      this.onEnds.push(each.of(this.first.variable.name));
    } else return false;
    return true;
  }

  /** Reads `all(...)`, `none(...)`, `NOT any(...)` and `NOT x IN list` as a test that each item must pass. */
  private testOfItems(condition: Expression): { list: Expression; of(item: string): Expression } | undefined {
    const isDenied = isOperation(condition, 'not');
    const inner = isDenied ? condition.operands[0] : condition;
    if (isDenied && isOperation(inner, 'in')) {
      const [value, list] = inner.operands;
      // An empty list of roads holds nothing, so this is right for null too.
      return this.isReadBy(value) ? undefined : { list, of: (item) => operation('<>', [variable(item), value]) };
    }
    if (!(isDenied ? isOperation(inner, 'any') : isOperation(inner, 'all', 'none'))) return undefined;
    const [list, test] = inner.operands;
    const [body] = test.operands;
    const captures = (node: Expression): boolean =>
      node.kind === 'lambda' && node.parameters.some((name) => name === this.road || name === this.first.variable.name);
    if (test.kind !== 'lambda' || this.isReadBy(test) || someNode(body, captures)) return undefined;
    const asked = isOperation(inner, 'all') ? body : operation('not', [body], body.at);
    return { list, of: (item) => renameVariables(asked, new Map([[test.parameters[0], item]])) };
  }
}

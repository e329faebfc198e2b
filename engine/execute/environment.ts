import type { Context } from '../expression/operator.js';
import type { Value } from '../expression/values.js';
import type { GraphSource } from '../graph/catalog.js';
import type { Graph } from '../graph/graph.js';
import type { Preparer } from '../hierarchy/preparer.js';
import { importName } from '../plan/subqueries.js';
import type { Run } from '../runtime/run.js';
import type { Stream } from '../runtime/task.js';
import type { Trace } from './trace.js';

/** What the operators of one stage run in. */
export class Environment implements Context {
  private resolved: Graph | undefined;
  /** Set for a plan that has subqueries. */
  runSubquery: ((index: number, inner: Environment) => Stream<readonly Value[]>) | undefined;
  joinsNumbersToText = false;
  private ceilings: Map<string, number> | undefined;

  constructor(
    private readonly source: GraphSource,
    readonly graphName: string,
    readonly parameters: ReadonlyMap<string, Value>,
    readonly run: Run,
    readonly preparer: Preparer,
    readonly trace: Trace | undefined,
    readonly ignoresRestrictions: boolean,
  ) {}

  /** Looked up on first use, since USE and CREATE GRAPH need no current graph. */
  get graph(): Graph {
    this.resolved ??= this.source.require(this.graphName);
    return this.resolved;
  }

  /** A fresh look at the named graph. */
  using(graphName: string, parameters = this.parameters): Environment {
    const other = new Environment(
      this.source,
      graphName,
      parameters,
      this.run,
      this.preparer,
      this.trace,
      this.ignoresRestrictions,
    );
    other.runSubquery = this.runSubquery;
    other.joinsNumbersToText = this.joinsNumbersToText;
    return other;
  }

  subquery(index: number, imports: readonly Value[]): Stream<readonly Value[]> {
    const parameters = new Map(this.parameters);
    for (const [place, value] of imports.entries()) parameters.set(importName(place), value);
    const inner = this.using(this.graphName, parameters);
    inner.resolved = this.resolved;
    return (this.runSubquery as NonNullable<Environment['runSubquery']>)(index, inner);
  }

  warn(code: string, message: string): void {
    this.run.warn(code, message);
  }

  /** The rank above which a sort has no more use for the paths in this variable. */
  ceilingOf(path: string): number {
    return this.ceilings?.get(path) ?? Infinity;
  }

  setCeiling(path: string, rank: number): void {
    this.ceilings ??= new Map();
    this.ceilings.set(path, rank);
  }
}

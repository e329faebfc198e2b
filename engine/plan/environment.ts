import type { Context } from '../expression/operator.js';
import type { Row, Value } from '../expression/values.js';
import type { GraphSource } from '../graph/catalog.js';
import type { Graph } from '../graph/graph.js';
import type { Preparer } from '../hierarchy/preparer.js';
import type { Run } from '../runtime/run.js';
import type { Stream } from '../runtime/task.js';

/** What the clauses between two writes or two USEs run in. */
export class Environment implements Context {
  private resolved: Graph | undefined;

  constructor(
    private readonly source: GraphSource,
    readonly graphName: string,
    readonly parameters: ReadonlyMap<string, Value>,
    readonly run: Run,
    readonly preparer: Preparer,
  ) {}

  /** Looked up on first use, since USE and CREATE GRAPH need no current graph. */
  get graph(): Graph {
    this.resolved ??= this.source.require(this.graphName);
    return this.resolved;
  }

  /** A fresh look at the named graph. */
  using(graphName: string): Environment {
    return new Environment(this.source, graphName, this.parameters, this.run, this.preparer);
  }

  warn(code: string, message: string): void {
    this.run.warn(code, message);
  }
}

/** A step from rows to rows. It does not change the rows that it is given, except in slots beyond their scope. */
export type Stage = (input: Stream<Row>, environment: Environment) => Stream<Row>;

export function forEachRow(expand: (row: Row, environment: Environment) => Stream<Row>): Stage {
  return function* (input, environment) {
    for (const row of input) {
      if (row !== undefined) yield* expand(row, environment);
      yield;
    }
  };
}

export function chain(stages: readonly Stage[]): Stage {
  return stages.length === 1
    ? stages[0]
    : (input, environment) => stages.reduce((rows, stage) => stage(rows, environment), input);
}

export function* streamOf(rows: Iterable<Row>): Stream<Row> {
  yield* rows;
}

import type { Graph } from '../graph/graph.js';
import { WaylineError } from '../model/errors.js';
import { isPauseDue } from '../runtime/stretch.js';
import { isAggregate } from './aggregates.js';
import { resolveHandle } from './aql-operators.js';
import { compileExpression } from './compile.js';
import { SEARCH_FUEL } from './fuel.js';
import {
  countNodes,
  type Expression,
  freeVariables,
  hasSubquery,
  hiddenName,
  isCall,
  isOperation,
  matchesLabels,
  propertyName,
  randomPart,
  variable,
} from './nodes.js';
import type { Context, Evaluator } from './operator.js';
import type { Scope } from './scope.js';
import type { Row, Value } from './values.js';
import { type Batch, Encoder, NULL, UNKNOWN, Vector } from './vector.js';
import { KERNELS } from './vector-kernels.js';
import { holdsElements, readEnds, readLabels, readProperties } from './vector-reads.js';

/** Never fails and never warns: such rows are UNKNOWN. The result holds until the next evaluation by column. */
export type ColumnEvaluator = (batch: Batch, context: Context) => Vector;

/** Bounds the work between two pauses, and the scratch vectors. A larger expression is evaluated by value. */
const MAX_NODES = 128;
/** For one distinct value of an operand. */
const VALUE_FUEL = 128;
const OPERAND = hiddenName('operand');

/** Evaluates an expression for all rows of a batch at once. It takes no work until the first batch comes. */
export function compileByColumn(expression: Expression, scope: Scope): ColumnEvaluator {
  let root: Node | null | undefined;
  return (batch, context) => {
    if (root === undefined) root = suitsColumns(expression) ? new Node(expression, scope) : null;
    const frame = new Frame(batch, context);
    return root === null ? frame.unknown() : root.evaluate(frame);
  };
}

function suitsColumns(expression: Expression): boolean {
  return countNodes(expression) <= MAX_NODES && !hasSubquery(expression) && randomPart(expression) === undefined;
}

/** Codes are 1 where the condition holds, UNKNOWN where only the row can tell, and anything else where it does not. */
export function compileConditionByColumn(condition: Expression, scope: Scope): ColumnEvaluator {
  const evaluate = compileByColumn(condition, scope);
  return (batch, context) => {
    const truths = evaluate(batch, context);
    return truths.type === 'boolean' || truths.type === 'null' ? truths : new Frame(batch, context).unknown();
  };
}

// An evaluation cannot pause, so all of them share these.
const scratch: Vector[] = [];

/** One evaluation. */
class Frame {
  readonly graph: Graph;
  readonly count: number;
  private used = 0;
  private hasWarned = false;
  private readonly quiet: Context;

  constructor(
    readonly batch: Batch,
    { graph, parameters, run }: Context,
  ) {
    this.graph = batch.graph;
    this.count = batch.count;
    const warn = (): void => {
      this.hasWarned = true;
    };
    this.quiet = { graph, parameters, run, warn };
  }

  vector(): Vector {
    scratch[this.used] ??= new Vector();
    return scratch[this.used++];
  }

  unknown(): Vector {
    return this.vector().fill('null', UNKNOWN, this.count);
  }

  /** Undefined where the evaluation fails or warns. */
  attempt(evaluate: Evaluator, row: Row): Value | undefined {
    this.hasWarned = false;
    try {
      const value = evaluate(row, this.quiet);
      return this.hasWarned ? undefined : value;
    } catch (error) {
      if (error instanceof WaylineError) return undefined;
      throw error;
    }
  }
}

class Node {
  private readonly slots: readonly number[];
  private readonly operands: readonly Node[];
  private readonly kernelName: string;
  private byValue: Evaluator | undefined;
  /** By the index of the operand that varies. */
  private readonly ofOperand: { evaluate: Evaluator; slot: number }[] = [];

  constructor(
    private readonly expression: Expression,
    private readonly scope: Scope,
  ) {
    this.slots = freeVariables(expression).map((name) => scope.require(name).slot);
    this.operands = expression.kind === 'lambda' ? [] : expression.operands.map((each) => new Node(each, scope));
    this.kernelName = expression.kind === 'operation' ? expression.name : '';
    if (expression.kind === 'call')
      this.kernelName = `${expression.library === 'aql' ? 'aql ' : ''}${expression.name.toLowerCase()}()`;
  }

  evaluate(frame: Frame): Vector {
    if (!this.varies(frame)) return broadcast(this.constant(frame), frame);
    if (this.expression.kind === 'variable') return frame.batch.vectors.get(this.slots[0]) as Vector;
    if (isAggregate(this.expression) || this.operands.some(({ expression }) => expression.kind === 'lambda'))
      return frame.unknown();
    const varying = this.operands.map((operand) => (operand.varies(frame) ? operand.evaluate(frame) : undefined));
    const out = frame.vector();
    const [subject] = varying;
    if (subject !== undefined && holdsElements(subject) && this.readElements(subject, out, frame)) return out;
    if (this.applyKernel(varying, out, frame)) return out;
    const index = varying.findIndex((vector) => vector !== undefined);
    const sole = varying.findLastIndex((vector) => vector !== undefined) === index ? varying[index] : undefined;
    return sole === undefined || sole.type === 'lazy' ? frame.unknown() : this.mapValues(sole, index, out, frame);
  }

  private varies({ batch }: Frame): boolean {
    return this.slots.some((slot) => batch.vectors.has(slot));
  }

  private constant(frame: Frame): Value | undefined {
    if (this.varies(frame)) return undefined;
    this.byValue ??= compileExpression(this.expression, this.scope, SEARCH_FUEL);
    return frame.attempt(this.byValue, frame.batch.row);
  }

  private applyKernel(varying: readonly (Vector | undefined)[], out: Vector, frame: Frame): boolean {
    const kernel = KERNELS.get(this.kernelName);
    if (kernel === undefined) return false;
    // An id is compared by its slot, so that no text is made.
    const idType = isOperation(this.expression, '=', '<>', 'aql ==', 'aql !=')
      ? varying.find((vector) => vector?.type === 'cityId' || vector?.type === 'roadId')?.type
      : undefined;
    const operands = varying.map((vector, index) => {
      if (vector !== undefined) return vector;
      const value = this.operands[index].constant(frame);
      if (idType === undefined || typeof value !== 'string') return broadcast(value, frame);
      return frame
        .vector()
        .fill(idType, frame.graph[idType === 'cityId' ? 'cities' : 'roads'].find(value), frame.count);
    });
    return kernel(operands, out, frame.count);
  }

  /** Reads what the expression asks of cities or roads straight from the graph's columns. */
  private readElements(subject: Vector, out: Vector, frame: Frame): boolean {
    const { expression } = this;
    const { graph, count } = frame;
    const byLabels = (valueFor: (labels: readonly string[]) => Value | undefined): boolean => {
      const encoder = new Encoder(out, graph);
      const codeFor = (labels: readonly string[]): number => encodeKnown(valueFor(labels), encoder);
      readLabels(subject, codeFor, graph, out.codes, count);
      return true;
    };
    const name = propertyName(expression);
    if (name !== undefined) return readProperties(subject, name, graph, out, count);
    if (expression.kind === 'labelTest') return byLabels((labels) => matchesLabels(expression.labels, labels));
    if (subject.type === 'road' && isCall(expression, 'type')) return byLabels(([label]) => label);
    if (subject.type === 'road' && isCall(expression, 'startnode', 'endnode')) {
      readEnds(subject, isCall(expression, 'endnode'), graph, out, count);
      return true;
    }
    const text = isOperation(expression, 'aql hasId', 'aql inCollection') ? this.operands[1].constant(frame) : null;
    if (typeof text !== 'string') return false;
    // Without the label, an id may still name the collection.
    if (isOperation(expression, 'aql inCollection')) return byLabels((labels) => labels.includes(text) || undefined);
    const slot = subject.type === 'city' ? resolveHandle(graph, text) : graph.roads.find(text);
    return KERNELS.get('aql ==')?.([subject, frame.vector().fill(subject.type, slot, count)], out, count) === true;
  }

  /** Any function of one varying operand, evaluated by value once for each distinct code. */
  private mapValues(operand: Vector, index: number, out: Vector, frame: Frame): Vector {
    this.ofOperand[index] ??= this.compileFor(index);
    const { evaluate, slot } = this.ofOperand[index];
    const [row, encoder] = [frame.batch.row.slice(), new Encoder(out, frame.graph)];
    const known = new Map<number, number>([[UNKNOWN, UNKNOWN]]);
    for (let i = 0; i < frame.count; i++) {
      const code = operand.codes[i];
      let result = known.get(code);
      if (result === undefined) {
        row[slot] = operand.valueFor(code, frame.graph);
        result = encodeKnown(frame.attempt(evaluate, row), encoder);
        // Failing is slow, and the rows will tell why. They can also pause.
        if ((Number.isNaN(result) && code !== NULL) || isPauseDue()) return frame.unknown();
        known.set(code, result);
      }
      out.codes[i] = result;
    }
    return out;
  }

  private compileFor(index: number): { evaluate: Evaluator; slot: number } {
    const scope = this.scope.copy();
    const slot = scope.declare(OPERAND);
    const operands = this.expression.operands.with(index, variable(OPERAND));
    return { evaluate: compileExpression({ ...this.expression, operands, at: undefined }, scope, VALUE_FUEL), slot };
  }
}

function encodeKnown(value: Value | undefined, encoder: Encoder): number {
  return value === undefined ? UNKNOWN : encoder.encode(value);
}

function broadcast(value: Value | undefined, frame: Frame): Vector {
  const out = frame.vector();
  out.codes.fill(encodeKnown(value, new Encoder(out, frame.graph)), 0, frame.count);
  return out;
}

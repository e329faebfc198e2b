import { compileExpression } from '../expression/compile.js';
import { hiddenName, type LabelExpression, labelNames } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { CityValue, describe, RoadValue, type Row, type Value } from '../expression/values.js';
import { DEFAULT_ROAD_LABEL } from '../graph/batch-writes.js';
import type { Draft } from '../graph/draft.js';
import { writeKey } from '../graph/properties.js';
import type { EdgePattern, ElementFiller, NodePattern, PatternElement } from '../language/ast.js';
import { type Position, WaylineError } from '../model/errors.js';
import type { Environment } from '../plan/environment.js';

/** Makes one row's changes, and may add to the row. */
export type RowWriter = (row: Row, draft: Draft, environment: Environment) => void;

const invalid = (message: string, at: Position): WaylineError => new WaylineError('INVALID_QUERY', message, at);

/** One writer for each new city and road, in an order in which each road finds its ends. */
export function planInsert(patterns: readonly (readonly PatternElement[])[], scope: Scope): RowWriter[] {
  const writers: RowWriter[] = [];
  for (const elements of patterns) {
    const misplaced = elements.find(({ kind }, index) => kind !== (index % 2 === 0 ? 'node' : 'edge'));
    if (misplaced || elements.length % 2 === 0) {
      throw invalid(
        'An inserted path alternates cities and single roads, as in (a)-[:Road]->(b).',
        (misplaced ?? elements[0]).at,
      );
    }
    const citySlots = elements.map((element) => (element.kind === 'node' ? planCity(element, scope, writers) : -1));
    for (const [index, element] of elements.entries()) {
      if (element.kind === 'edge') writers.push(planRoad(element, citySlots[index - 1], citySlots[index + 1], scope));
    }
  }
  return writers;
}

function planCity(node: NodePattern, scope: Scope, writers: RowWriter[]): number {
  const known = node.variable && scope.find(node.variable.name);
  if (known) {
    if (!node.labels && !node.properties && !node.where) return known.slot;
    throw invalid(
      `${node.variable?.name} is already defined. Refer to it as (${node.variable?.name}), or change it with SET.`,
      node.at,
    );
  }
  const labels = plainLabels(node.labels, node.at);
  const contents = planContents(node, scope);
  const slot = scope.declare(node.variable?.name ?? hiddenName('inserted'), 'city');
  writers.push((row, draft, environment) => {
    const city = draft.insertCity({ ...contents(row, environment), labels });
    row[slot] = new CityValue(draft.current, city);
  });
  return slot;
}

function planRoad(edge: EdgePattern, leftSlot: number, rightSlot: number, scope: Scope): RowWriter {
  const [label = DEFAULT_ROAD_LABEL, ...more] = plainLabels(edge.labels, edge.at);
  if (more.length > 0) throw invalid('A road has one label.', edge.at);
  if (edge.direction === 'ANY')
    throw invalid("A road is directed. Write '->' or '<-', or insert one each way.", edge.at);
  if (edge.cost) throw invalid('COST belongs in MATCH. Store the number as a property.', edge.cost.at);
  const contents = planContents(edge, scope);
  const slot = edge.variable && scope.introduce(edge.variable, 'road');
  return (row, draft, environment) => {
    const [left, right] = [row[leftSlot], row[rightSlot]].map((end) => {
      if (end instanceof CityValue && end.graph.uid === draft.current.uid) return end.slot;
      throw invalid(`Each end of a road must be a city of this graph, not ${describe(end ?? null)}.`, edge.at);
    });
    const [from, to] = edge.direction === 'OUTBOUND' ? [left, right] : [right, left];
    const road = draft.insertRoad({ ...contents(row, environment), label, from, to });
    if (slot !== undefined) row[slot] = new RoadValue(draft.current, road);
  };
}

function planContents(
  { properties = [], where, at }: ElementFiller,
  scope: Scope,
): (row: Row, environment: Environment) => { id: string | undefined; properties: Record<string, Value> } {
  if (where) throw invalid('WHERE belongs in MATCH, not in what is inserted.', at);
  const entries = properties.map(({ key, value }) => ({ key, evaluate: compileExpression(value, scope) }));
  return (row, environment) => {
    const values: Record<string, Value> = {};
    for (const { key, evaluate } of entries) writeKey(values, key, evaluate(row, environment));
    const { _id: id = null, ...rest } = values;
    if (id === null || typeof id === 'string') return { id: id ?? undefined, properties: rest };
    throw new WaylineError(
      'BAD_USER_INPUT',
      `_id must be a string, not ${describe(id)}. Quote it, or use toString().`,
      at,
    );
  };
}

function plainLabels(labels: LabelExpression | undefined, at: Position): string[] {
  const isPlain = (test: LabelExpression): boolean =>
    test.kind === 'label' || (test.kind === 'and' && test.operands.every(isPlain));
  if (labels && !isPlain(labels)) throw invalid("Inserted labels are plain names, joined by '&' or ':'.", at);
  return labels ? labelNames(labels) : [];
}

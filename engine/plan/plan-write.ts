import { hiddenName, type LabelExpression, labelNames, someNode } from '../expression/nodes.js';
import { DEFAULT_ROAD_LABEL } from '../graph/batch-writes.js';
import type {
  Assignment,
  Clause,
  EdgePattern,
  ElementFiller,
  NodePattern,
  PatternElement,
  PropertyEntry,
  WriteClause,
} from '../language/ast.js';
import { type Position, WaylineError } from '../model/errors.js';
import type { Task } from '../runtime/task.js';
import type { Names } from './names.js';
import type { NewElement, Write } from './nodes.js';

const invalid = (message: string, at: Position | undefined): WaylineError =>
  new WaylineError('INVALID_QUERY', message, at);

export function* planWrite(clause: WriteClause, names: Names): Task<Write> {
  switch (clause.kind) {
    case 'insert': {
      const elements: NewElement[] = [];
      for (const path of clause.patterns) yield* planPath(path, names, elements);
      return { kind: 'insert', elements, refusesNull: clause.refusesNull === true };
    }
    case 'set':
      return { ...clause, assignments: clause.assignments.map((assignment) => planAssignment(assignment, names)) };
    case 'delete':
      return { ...clause, targets: clause.targets.map((target) => names.resolve(target)) };
    default:
      return clause;
  }
}

/**
 * Dumps write a clause for each element, and each clause passes on all variables so far. At the start of a statement
 * there is one row, so clauses that read nothing mean the same as one.
 */
export function* mergeLeadingInserts(clauses: readonly Clause[]): Task<readonly Clause[]> {
  const reads = (element: PatternElement): boolean =>
    element.kind === 'group' ||
    (element.properties ?? []).some(({ value }) =>
      someNode(value, ({ kind }) => kind === 'variable' || kind === 'call' || kind === 'subquery'),
    );
  if (clauses[0]?.kind !== 'insert' || clauses[1]?.kind !== 'insert') return clauses;
  const patterns: (readonly PatternElement[])[] = [];
  let count = 0;
  for (const clause of clauses) {
    if (clause.kind !== 'insert' || (count > 0 && clause.patterns.some((path) => path.some(reads)))) break;
    for (const path of clause.patterns) patterns.push(path);
    count++;
    yield;
  }
  return [{ ...clauses[0], patterns }, ...clauses.slice(count)];
}

function planAssignment(assignment: Assignment, names: Names): Assignment {
  const { name, at } = assignment.target;
  const target = { name: names.require(name, at), at };
  return assignment.kind === 'labels'
    ? { ...assignment, target }
    : { ...assignment, target, value: names.resolve(assignment.value) };
}

function* planPath(elements: readonly PatternElement[], names: Names, added: NewElement[]): Task<void> {
  const misplaced = elements.find(({ kind }, index) => kind !== (index % 2 === 0 ? 'node' : 'edge'));
  if (misplaced || elements.length % 2 === 0) {
    const message = 'An inserted path alternates cities and single roads, as in (a)-[:Road]->(b).';
    throw invalid(message, (misplaced ?? elements[0]).at);
  }
  const cities: string[] = [];
  for (const element of elements) {
    cities.push(element.kind === 'node' ? planCity(element, names, added) : '');
    yield;
  }
  for (const [index, element] of elements.entries()) {
    if (element.kind !== 'edge') continue;
    added.push(planRoad(element, cities[index - 1], cities[index + 1], names));
    yield;
  }
}

function planCity(node: NodePattern, names: Names, added: NewElement[]): string {
  const { variable, at } = node;
  const known = variable && names.find(variable.name);
  if (variable && known) {
    if (!node.labels && !node.properties && !node.where) return known;
    throw invalid(`${variable.name} is already defined. Refer to it as (${variable.name}), or change it with SET.`, at);
  }
  const [labels, properties] = [plainLabels(node.labels, at), planProperties(node, names)];
  const name = variable ? names.introduce(variable, 'city') : names.fresh(hiddenName(''), 'city');
  added.push({ kind: 'city', name, labels, properties, at });
  return name;
}

function planRoad(edge: EdgePattern, left: string, right: string, names: Names): NewElement {
  const { at } = edge;
  const [label = DEFAULT_ROAD_LABEL, ...more] = plainLabels(edge.labels, at);
  if (more.length > 0) throw invalid('A road has one label.', at);
  if (edge.direction === 'ANY') throw invalid("A road is directed. Write '->' or '<-', or insert one each way.", at);
  if (edge.cost) throw invalid('COST belongs in MATCH. Store the number as a property.', edge.cost.at);
  const properties = planProperties(edge, names);
  const [from, to] = edge.direction === 'OUTBOUND' ? [left, right] : [right, left];
  return {
    kind: 'road',
    name: edge.variable && names.introduce(edge.variable, 'road'),
    label,
    from,
    to,
    properties,
    at,
  };
}

function planProperties({ properties = [], where, at }: ElementFiller, names: Names): PropertyEntry[] {
  if (where) throw invalid('WHERE belongs in MATCH, not in what is inserted.', at);
  return properties.map(({ key, value }) => ({ key, value: names.resolve(value) }));
}

function plainLabels(labels: LabelExpression | undefined, at: Position): string[] {
  const isPlain = (test: LabelExpression): boolean =>
    test.kind === 'label' || (test.kind === 'and' && test.operands.every(isPlain));
  if (labels && !isPlain(labels)) throw invalid("Inserted labels are plain names, joined by '&' or ':'.", at);
  return labels ? labelNames(labels) : [];
}

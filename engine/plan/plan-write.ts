import { hiddenName, type LabelExpression, labelNames } from '../expression/nodes.js';
import { DEFAULT_ROAD_LABEL } from '../graph/batch-writes.js';
import type {
  Assignment,
  EdgePattern,
  ElementFiller,
  NodePattern,
  PatternElement,
  PropertyEntry,
  WriteClause,
} from '../language/ast.js';
import { type Position, WaylineError } from '../model/errors.js';
import type { Names } from './names.js';
import type { NewElement, Write } from './nodes.js';

const invalid = (message: string, at: Position | undefined): WaylineError =>
  new WaylineError('INVALID_QUERY', message, at);

export function planWrite(clause: WriteClause, names: Names): Write {
  switch (clause.kind) {
    case 'insert':
      return { kind: 'insert', elements: clause.patterns.flatMap((elements) => planPath(elements, names)) };
    case 'set':
      return { ...clause, assignments: clause.assignments.map((assignment) => planAssignment(assignment, names)) };
    case 'delete':
      return { ...clause, targets: clause.targets.map((target) => names.resolve(target)) };
    default:
      return clause;
  }
}

function planAssignment(assignment: Assignment, names: Names): Assignment {
  const { name, at } = assignment.target;
  const target = { name: names.require(name, at), at };
  return assignment.kind === 'labels'
    ? { ...assignment, target }
    : { ...assignment, target, value: names.resolve(assignment.value) };
}

function planPath(elements: readonly PatternElement[], names: Names): NewElement[] {
  const misplaced = elements.find(({ kind }, index) => kind !== (index % 2 === 0 ? 'node' : 'edge'));
  if (misplaced || elements.length % 2 === 0) {
    const message = 'An inserted path alternates cities and single roads, as in (a)-[:Road]->(b).';
    throw invalid(message, (misplaced ?? elements[0]).at);
  }
  const added: NewElement[] = [];
  const cities = elements.map((element) => (element.kind === 'node' ? planCity(element, names, added) : ''));
  for (const [index, element] of elements.entries())
    if (element.kind === 'edge') added.push(planRoad(element, cities[index - 1], cities[index + 1], names));
  return added;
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

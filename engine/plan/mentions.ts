import { type Expression, labelNames } from '../expression/nodes.js';
import type { Clause, EdgePattern, NodePattern } from '../language/ast.js';
import { mayBeMisspelt, type Names } from './names.js';
import type { Mention } from './nodes.js';
import { addReads, type Known, type KnownNames, knownOf } from './property-reads.js';

type Node = Expression | NodePattern | EdgePattern | Clause;

/** Visits every part of a clause that has a `kind`. */
function visit(part: unknown, onNode: (node: Node) => void, entersExpressions = true): void {
  if (typeof part !== 'object' || part === null) return;
  if (Array.isArray(part)) {
    for (const item of part) visit(item, onNode, entersExpressions);
  } else if ('operands' in part) {
    onNode(part as Expression);
    if (entersExpressions) visit(part.operands, onNode);
  } else if (!('source' in part)) {
    if ('kind' in part) onNode(part as Node);
    for (const child of Object.values(part)) visit(child, onNode, entersExpressions);
  }
}

/** How often each variable is named in part of a statement. */
export class VariableUsage {
  private readonly counts = new Map<string, number>();
  private hasStar = false;

  constructor(part: unknown) {
    visit(part, (node) => {
      const name =
        node.kind === 'node' || node.kind === 'edge'
          ? node.variable?.name
          : node.kind === 'variable'
            ? node.name
            : undefined;
      if (name !== undefined) this.counts.set(name, this.count(name) + 1);
      if (node.kind === 'project') this.hasStar ||= node.keepsAll;
      if (node.kind === 'call' && 'query' in node) this.hasStar = true;
    });
  }

  get names(): Iterable<string> {
    return this.counts.keys();
  }

  /** Whether the variable may be read outside `inner`, which is a part of this one. */
  isNamedOutside(inner: VariableUsage, name: string): boolean {
    return this.hasStar || this.count(name) > inner.count(name);
  }

  private count(name: string): number {
    return this.counts.get(name) ?? 0;
  }
}

/** The labels and properties that a clause reads from cities and roads. */
export function mentionsIn(clause: Clause, names: Names): Mention[] {
  const mentions: Mention[] = [];
  if (clause.kind === 'call') return mentions;
  const [own, expressions] = [new Map<string, Known>(), [] as Expression[]];
  const known: KnownNames = (name) => {
    const kind = names.kindOf(name);
    return kind === 'city' || kind === 'road' ? kind : own.get(name);
  };
  // A combination of labels has operands too, but no place in the text.
  const onNode = (node: Node): void => {
    if (node.kind === 'node' || node.kind === 'edge') {
      const element = node.kind === 'node' ? 'city' : 'road';
      for (const name of node.labels ? labelNames(node.labels) : []) mentions.push({ element, kind: 'label', name });
      for (const { key } of node.properties ?? []) mentions.push({ element, kind: 'property', name: key });
      if (node.variable) own.set(node.variable.name, element);
    } else if ('operands' in node && 'at' in node) expressions.push(node);
  };
  visit(clause, onNode, false);
  if (clause.kind === 'match')
    for (const { variable, value } of clause.derived) own.set(variable.name, knownOf(value, known));
  for (const expression of expressions) addReads(expression, known, mentions);
  return mentions.filter(({ name }) => mayBeMisspelt(name));
}

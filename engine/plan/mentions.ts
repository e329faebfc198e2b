import type { Scope } from '../expression/scope.js';
import { attributeName } from '../language/aql-expression-parser.js';
import type { Clause, EdgePattern, NodePattern } from '../language/ast.js';
import { type Expression, labelNames } from '../language/expression-ast.js';
import type { Mention } from './spelling.js';

type Node = Expression | NodePattern | EdgePattern | Clause;

/** Visits every part of a clause that has a `kind`. */
function visit(part: unknown, onNode: (node: Node) => void): void {
  if (typeof part !== 'object' || part === null) return;
  if (Array.isArray(part)) {
    for (const item of part) visit(item, onNode);
  } else if ('operands' in part) {
    onNode(part as Expression);
    visit(part.operands, onNode);
  } else if (!('source' in part)) {
    if ('kind' in part) onNode(part as Node);
    for (const child of Object.values(part)) visit(child, onNode);
  }
}

/** Whether some expression of the clauses may read a variable. */
export function variableUsage(clauses: readonly Clause[]): (name: string) => boolean {
  const used = new Set<string>();
  let usesAll = false;
  visit(clauses, (node) => {
    if (node.kind === 'variable') used.add(node.name);
    else if (node.kind === 'project') usesAll ||= node.keepsAll;
  });
  return (name) => usesAll || used.has(name);
}

/** The labels and properties that a clause reads from cities and roads. */
export function mentionsIn(clause: Clause, scope: Scope): Mention[] {
  const mentions: Mention[] = [];
  visit(clause, (node) => {
    if (node.kind === 'node' || node.kind === 'edge') {
      const element = node.kind === 'node' ? 'city' : 'road';
      for (const name of node.labels ? labelNames(node.labels) : []) mentions.push({ element, kind: 'label', name });
      for (const { key } of node.properties ?? []) mentions.push({ element, kind: 'property', name: key });
    } else if ('operands' in node) {
      const name = node.kind === 'property' ? node.name : attributeName(node);
      const [subject] = node.operands;
      const element = name !== undefined && subject.kind === 'variable' ? scope.find(subject.name)?.kind : undefined;
      if (name !== undefined && (element === 'city' || element === 'road'))
        mentions.push({ element, kind: 'property', name });
    }
  });
  return mentions;
}

import { hiddenName, isHidden, variable } from '../expression/nodes.js';
import type { Assignment, CallClause, Clause, EdgePattern, MergeClause, Name, NodePattern } from '../language/ast.js';
import { matchOf, named, pathAlong } from '../language/written-paths.js';
import { WaylineError } from '../model/errors.js';
import { VariableUsage } from './mentions.js';
import type { Names } from './names.js';

/** MERGE is a subquery that matches the path, or otherwise inserts it. Each row sees what the earlier ones have written. */
export function asCall(clause: MergeClause, names: Names): CallClause {
  const { path, onMatch, onCreate, at } = clause;
  const elements = named(clause.elements);
  const isBound = ({ variable: name }: NodePattern | EdgePattern): boolean =>
    names.find((name as Name).name) !== undefined;
  const restated = elements.find((element) => isBound(element) && (element.kind === 'edge' || elements.length === 1));
  if (restated)
    throw new WaylineError(
      'INVALID_QUERY',
      `${restated.variable?.name} is already defined, so MERGE has nothing to find.`,
      restated.at,
    );
  const own = [
    ...elements.filter((element) => !isBound(element)).map((element) => (element.variable as Name).name),
    ...(path ? [path.name] : []),
  ];
  const items = [...new Set([elements[0].variable?.name as string, ...own])].map((name, index) => ({
    value: variable(name),
    // The rows need some column, even where the query names none.
    name: index === 0 && (!own.includes(name) || isHidden(name)) ? hiddenName(`merged${at.offset}`) : name,
    at,
  }));
  const ending = (assignments: readonly Assignment[]): Clause[] => [
    ...(assignments.length === 0 ? [] : [{ kind: 'set', assignments, isSequential: true, at } as const]),
    {
      kind: 'project',
      isFinal: true,
      keepsAll: false,
      isDistinct: false,
      items: items.filter(({ name }, index) => index === 0 || !isHidden(name)),
      at,
    },
  ];
  const directed = elements.map((element) =>
    element.kind === 'edge' && element.direction === 'ANY' ? { ...element, direction: 'OUTBOUND' as const } : element,
  );
  const insert: Clause = { kind: 'insert', patterns: [directed], refusesNull: true, at };
  const query = [
    [{ ...matchOf(path ?? { name: hiddenName('merged'), at }, elements), isOfMerge: true }, ...ending(onMatch)],
    [insert, ...(path ? [pathAlong(path, directed)] : []), ...ending(onCreate)],
  ].map((clauses) => ({ how: 'otherwise', isDistinct: false, clauses }) as const);
  const targets = [...onMatch, ...onCreate].map(({ target }) => target.name);
  const imports = [...new Set([...new VariableUsage(clause).names, ...targets])].filter(
    (name) => names.find(name) !== undefined,
  );
  return { kind: 'call', query, imports: imports.map((name) => ({ name, at })), isOptional: false, isFinal: false, at };
}

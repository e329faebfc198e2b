import { hiddenName } from '../expression/nodes.js';
import { WaylineError } from '../model/errors.js';
import type { EdgePattern, MatchClause, Name, NodePattern, PatternElement } from './ast.js';

// CREATE and MERGE bind a path's variable by matching the elements that they have written.

/** The elements, each with a variable. */
export function named(elements: readonly PatternElement[]): (NodePattern | EdgePattern)[] {
  return elements.map((element) => {
    const { at } = element;
    if (element.kind === 'group')
      throw new WaylineError(
        'INVALID_QUERY',
        'A written path has single cities and roads. Leave out the quantifier.',
        at,
      );
    return { ...element, variable: element.variable ?? { name: hiddenName(`written${at.offset}`), at } };
  });
}

export function matchOf(path: Name, elements: readonly PatternElement[]): MatchClause {
  const { at } = path;
  return {
    kind: 'match',
    patterns: [{ variable: path, mode: 'TRAIL', elements, at }],
    derived: [],
    isOptional: false,
    at,
  };
}

export function pathAlong(path: Name, written: readonly (NodePattern | EdgePattern)[]): MatchClause {
  return matchOf(
    path,
    written.map((element) => ({ ...element, labels: undefined, properties: undefined })),
  );
}

import type { VariableKind } from '../expression/scope.js';
import type { Dialect } from '../language/ast.js';
import type { Operator } from '../plan/nodes.js';
import { lastReads } from '../plan/walk.js';

/** What a rule knows besides the operators. */
export interface Surroundings {
  readonly dialect: Dialect;
  readonly variables: ReadonlyMap<string, VariableKind>;
  /** The variables that are read after the operators. */
  readonly output: readonly string[];
}

/** Gives operators that mean the same, up to choices that the query leaves free, and take less work. */
export type Rule = (operators: readonly Operator[], surroundings: Surroundings) => readonly Operator[];

/** An operator's place in its pipeline. */
export interface Place extends Surroundings {
  readonly index: number;
  /** The operators after it. */
  later(): readonly Operator[];
  /** Whether anything after it reads the variable. */
  isLive(name: string): boolean;
}

/** A rule that looks at each operator of one kind, and may put others in its place. */
export function forEach<Kind extends Operator['kind']>(
  kinds: readonly Kind[],
  replace: (operator: Extract<Operator, { kind: Kind }>, place: Place) => Operator | readonly Operator[],
): Rule {
  return (operators, surroundings) => {
    let reads: ReadonlyMap<string, number> | undefined;
    return operators.flatMap((operator, index) => {
      if (!kinds.includes(operator.kind as Kind)) return operator;
      const isLive = (name: string): boolean => {
        reads ??= lastReads(operators, surroundings.output);
        return (reads.get(name) ?? -1) > index;
      };
      const place = { ...surroundings, index, later: () => operators.slice(index + 1), isLive };
      return replace(operator as Extract<Operator, { kind: Kind }>, place);
    });
  };
}

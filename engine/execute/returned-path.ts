import { type Expression, freeVariables, hiddenName, variable } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { type Clause, type MatchClause, type ProjectClause, variablesIn } from '../language/ast.js';
import { type Position, WaylineError } from '../model/errors.js';
import { aggregatesRows } from './aggregation.js';
import { itemsOf, mergesRows } from './projection.js';

interface Candidate {
  /** The variables that hold the path now. The first is the one to read. */
  names: string[];
  /** Other variables that its pattern binds. */
  readonly members: string[];
  /** 0 for a lone city, 1 with an edge, 2 with a quantifier. */
  weight: number;
}

const PATH_COLUMN = hiddenName('path');

/** Follows a statement's paths through its clauses, so that `paths` can return one whatever RETURN projects. */
export class ReturnedPath {
  private candidates: Candidate[] = [];
  private carried = 0;

  note(clause: Clause): void {
    if (clause.kind === 'match') this.noteMatch(clause);
    if (clause.kind === 'spread')
      this.holding(clause.path.name)?.members.push(clause.city.name, clause.road?.name ?? '');
    if (clause.kind !== 'let') return;
    for (const { variable: alias, value } of clause.bindings)
      if (value.kind === 'variable') this.holding(value.name)?.names.push(alias.name);
  }

  /** A WITH that also hands on the paths that it would drop, unless it merges rows. */
  through(clause: ProjectClause, scope: Scope): ProjectClause {
    const items = itemsOf(clause, scope);
    const keepsRows = !clause.isDistinct && !mergesRows(clause, scope);
    const renamed = (names: readonly string[]): string[] =>
      items.filter(({ value }) => value.kind === 'variable' && names.includes(value.name)).map(({ name }) => name);
    for (const candidate of this.candidates) {
      const names = renamed(candidate.names);
      if (names.length === 0 && keepsRows) {
        names.push(hiddenName(`carried${this.carried++}`));
        items.push({ value: variable(candidate.names[0]), name: names[0], at: clause.at });
      }
      candidate.names = names;
    }
    this.candidates = this.candidates.filter(({ names }) => names.length > 0);
    return { ...clause, keepsAll: false, items };
  }

  /** A RETURN with the same order and page, whose first column is the path. */
  finalClause(clause: ProjectClause | undefined, scope: Scope, at: Position): ProjectClause {
    const items = clause ? itemsOf(clause, scope) : [];
    const path = {
      value: this.choose(
        items.map(({ value }) => value),
        clause?.at ?? at,
      ),
      name: PATH_COLUMN,
      at,
    };
    const perRow = items.filter(({ value }) => !aggregatesRows(value, scope));
    const merged = items.filter((item) => !perRow.includes(item)).map(({ name }) => name);
    const sortsGroups = clause?.orderBy?.some(
      ({ value }) => aggregatesRows(value, scope) || freeVariables(value).some((name) => merged.includes(name)),
    );
    if (sortsGroups)
      throw new WaylineError(
        'INVALID_QUERY',
        'Paths cannot be ordered by an aggregate over rows. Use `table`.',
        clause?.at,
      );
    const kept = clause?.orderBy ? [path, ...perRow] : [path];
    return {
      ...clause,
      kind: 'project',
      isFinal: true,
      keepsAll: false,
      isDistinct: false,
      groupBy: undefined,
      items: kept,
      at,
    };
  }

  private noteMatch({ patterns, derived }: MatchClause): void {
    for (const { variable: own, pieceOf, elements } of patterns) {
      const name = pieceOf ?? own.name;
      if (this.holding(name) === undefined) this.candidates.push({ names: [name], members: [], weight: 0 });
      const candidate = this.holding(name) as Candidate;
      const totals = derived.filter(({ value }) => freeVariables(value).includes(own.name));
      candidate.members.push(...variablesIn(elements), ...totals.map((binding) => binding.variable.name));
      for (const { kind } of elements)
        candidate.weight = Math.max(candidate.weight, ['node', 'edge', 'group'].indexOf(kind));
    }
  }

  private holding(name: string): Candidate | undefined {
    return this.candidates.find(({ names }) => names.includes(name));
  }

  private choose(returned: readonly Expression[], at: Position): Expression {
    const read = returned.flatMap(freeVariables);
    const whole = returned.flatMap((value) => (value.kind === 'variable' ? [value.name] : []));
    const preferences: ((candidate: Candidate) => boolean)[] = [
      ({ names }) => names.some((name) => whole.includes(name)),
      ({ names }) => names.some((name) => read.includes(name)),
      ({ weight }) => weight > 0,
      ({ members }) => members.some((name) => read.includes(name)),
      ({ weight }) => weight > 1,
    ];
    let best = this.candidates;
    for (const [rank, prefers] of preferences.entries()) {
      const preferred = best.filter(prefers);
      if (preferred.length > 0) best = preferred;
      if (rank === 0 && preferred.length > 1) break;
    }
    if (best.length === 1) return variable(best[0].names[0]);
    if (best.length === 0 && returned.length === 1) return returned[0];
    const problem = best.length === 0 ? 'This statement has no path to return' : 'This statement has several paths';
    throw new WaylineError(
      'INVALID_QUERY',
      `${problem}. Name one and return only that, as in MATCH p = ... RETURN p, or use \`table\`.`,
      at,
    );
  }
}

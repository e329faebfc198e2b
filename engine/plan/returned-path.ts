import { type Expression, freeVariables, hiddenName, variable } from '../expression/nodes.js';
import { type Clause, type MatchClause, type ProjectClause, variablesIn } from '../language/ast.js';
import { type Position, WaylineError } from '../model/errors.js';
import type { Names } from './names.js';
import { aggregatesRows, itemsOf } from './plan-projection.js';

interface Candidate {
  readonly name: string;
  /** Other variables that its pattern binds. */
  readonly members: string[];
  /** 0 for a lone city, 1 with an edge, 2 with a quantifier. */
  weight: number;
}

const PATH_COLUMN = hiddenName('path');

/** Follows a statement's paths through its clauses, so that `paths` can return one whatever RETURN projects. */
export class ReturnedPath {
  private candidates: Candidate[] = [];

  get paths(): string[] {
    return this.candidates.map(({ name }) => name);
  }

  /** `names` are those after the clause. */
  note(clause: Clause, names: Names): void {
    if (clause.kind === 'match') this.noteMatch(clause, names);
    if (clause.kind !== 'spread') return;
    const members = [clause.city, clause.road].flatMap((member) => (member ? [names.require(member.name)] : []));
    this.holding(names.require(clause.path.name))?.members.push(...members);
  }

  /** A WITH that merges rows hands on only the paths among its columns. Any other hands on all. */
  keepOnly(columns: readonly string[]): void {
    this.candidates = this.candidates.filter(({ name }) => columns.includes(name));
  }

  /** A RETURN with the same order and page, whose first column is the path. */
  finalClause(clause: ProjectClause | undefined, names: Names, at: Position): ProjectClause {
    const items = clause ? itemsOf(clause, names) : [];
    const path = {
      value: this.choose(
        items.map(({ value }) => names.resolve(value)),
        clause?.at ?? at,
      ),
      name: PATH_COLUMN,
      at,
    };
    const perRow = items.filter(({ value }) => !aggregatesRows(value, names));
    const merged = items.filter((item) => !perRow.includes(item)).map(({ name }) => name);
    const sortsGroups = clause?.orderBy?.some(
      ({ value }) => aggregatesRows(value, names) || freeVariables(value).some((name) => merged.includes(name)),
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

  private noteMatch({ patterns, derived }: MatchClause, names: Names): void {
    for (const { variable: own, pieceOf, elements } of patterns) {
      const name = names.find(pieceOf ?? own.name);
      if (name === undefined) continue;
      if (this.holding(name) === undefined) this.candidates.push({ name, members: [], weight: 0 });
      const candidate = this.holding(name) as Candidate;
      const totals = derived.filter(({ value }) => freeVariables(value).includes(own.name));
      const members = [...variablesIn(elements), ...totals.map((binding) => binding.variable.name)];
      for (const member of members) candidate.members.push(names.require(member));
      for (const { kind } of elements)
        candidate.weight = Math.max(candidate.weight, ['node', 'edge', 'group'].indexOf(kind));
    }
  }

  private holding(name: string): Candidate | undefined {
    return this.candidates.find((candidate) => candidate.name === name);
  }

  private choose(returned: readonly Expression[], at: Position): Expression {
    const read = returned.flatMap(freeVariables);
    const whole = returned.flatMap((value) => (value.kind === 'variable' ? [value.name] : []));
    const preferences: ((candidate: Candidate) => boolean)[] = [
      ({ name }) => whole.includes(name),
      ({ name }) => read.includes(name),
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
    if (best.length === 1) return variable(best[0].name);
    if (best.length === 0 && returned.length === 1) return returned[0];
    const problem = best.length === 0 ? 'This statement has no path to return' : 'This statement has several paths';
    throw new WaylineError(
      'INVALID_QUERY',
      `${problem}. Name one and return only that, as in MATCH p = ... RETURN p, or use \`table\`.`,
      at,
    );
  }
}

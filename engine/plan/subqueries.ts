import { type Expression, freeVariables, hiddenName, isHidden, parameter, variable } from '../expression/nodes.js';
import { type Binding, type CallClause, type Clause, isWrite, type Name, type Query } from '../language/ast.js';
import { type Position, unsupported, WaylineError } from '../model/errors.js';
import type { Task } from '../runtime/task.js';
import { finish } from '../runtime/task.js';
import { common, type Depth } from './integers.js';
import { Names, type SubqueryPlanner } from './names.js';
import type { Call, Statement } from './nodes.js';

/** A subquery is a statement of its own, to which the values from outside come as parameters. */
export const importName = (index: number): string => hiddenName(`import${index + 1}`);

export interface PlannedStatement {
  readonly statement: Statement;
  /** For each column. */
  readonly depths: readonly Depth[];
}

/** `imports` bind the names from outside. With `returnsPath`, its one column is the path that `paths` would give. */
type PlanInner = (
  clauses: readonly Clause[],
  names: Names,
  imports: readonly Binding[],
  returnsPath: boolean,
) => Task<PlannedStatement>;

const invalid = (message: string, at: Position | undefined): WaylineError =>
  new WaylineError('INVALID_QUERY', message, at);

/** Plans the statements inside one script's others, and numbers them. */
export class Subqueries implements SubqueryPlanner {
  readonly statements: Statement[] = [];
  /** An expression may be resolved more than once. */
  private readonly known = new WeakMap<object, Map<string, number>>();

  constructor(
    readonly dividesIntegers: boolean,
    private readonly planInner: PlanInner,
  ) {}

  planExpression({ form, body, names, operands, at }: Expression & { kind: 'subquery' }, outer: Names): number {
    const query = body as Query;
    const variants = this.known.get(query) ?? new Map<string, number>();
    const key = JSON.stringify(names);
    if (!variants.has(key)) {
      const write = query.flatMap(({ clauses }) => clauses).find(isWrite);
      if (write) throw invalid('A subquery in an expression only reads. Write in a CALL { } instead.', write.at);
      const { statement } = finish(this.plan(query[0].clauses, names, operands, outer, false, at as Position));
      if ((form === 'collect' || form === 'value') && statement.columns?.length !== 1)
        throw invalid(`A ${form.toUpperCase()} subquery must RETURN one column.`, at);
      this.known.set(query, variants.set(key, this.statements.push(statement) - 1));
    }
    return variants.get(key) as number;
  }

  /** Introduces the columns into `outer`. */
  *planCall({ query, imports, isOptional, at }: CallClause, outer: Names, returnsPath = false): Task<[Call, string[]]> {
    const listed = imports === 'leadingWith' ? importsOfLeadingWith(query, outer) : imports;
    const names = [
      ...new Set(listed === 'all' ? outer.written.filter((name) => !isHidden(name)) : listed.map(({ name }) => name)),
    ];
    const values = names.map((name) => variable(outer.require(name, at)));
    const planned: PlannedStatement[] = [];
    for (const { clauses } of query) planned.push(yield* this.plan(clauses, names, values, outer, returnsPath, at));
    const returnsAll = query.some(({ clauses }) =>
      clauses.some((clause) => clause.kind === 'project' && clause.isFinal && clause.keepsAll),
    );
    const [columns, ...others] = planned.map(({ statement }) =>
      statement.columns?.filter((name) => !returnsAll || !names.includes(name)),
    );
    for (const [index, theirs] of others.entries()) {
      if (JSON.stringify(theirs?.toSorted()) === JSON.stringify(columns?.toSorted())) continue;
      const [left, right] = [columns, theirs].map((list) => list?.join(', ') ?? 'nothing');
      throw invalid(
        `Both sides must return the same columns, but one has ${left} and the other ${right}. Rename them with AS.`,
        query[index + 1].clauses[0].at,
      );
    }
    const parts = planned.map(({ statement }, index) => ({
      how: query[index].how,
      isDistinct: query[index].isDistinct,
      subquery: this.statements.push(statement) - 1,
      columns: (columns ?? []).map((name) => statement.columns?.indexOf(name) as number),
    }));
    const bound = columns?.map((name, column) => {
      const depth = common(planned.map(({ depths }, index) => depths[parts[index].columns[column]]));
      return outer.noteDepth(outer.introduce({ name, at }), depth);
    });
    return [{ kind: 'call', parts, imports: values, names: bound ?? null, isOptional }, columns ?? []];
  }

  private plan(
    clauses: readonly Clause[],
    names: readonly string[],
    values: readonly Expression[],
    outer: Names,
    returnsPath: boolean,
    at: Position,
  ): Task<PlannedStatement> {
    if (this.statements.length >= MAX_SUBQUERIES)
      throw new WaylineError(
        'LIMIT_EXCEEDED',
        `The script has more than ${MAX_SUBQUERIES} subqueries, a MERGE being two. Split it, or use UNWIND.`,
        at,
      );
    const graphChange = clauses.find(({ kind }) => kind === 'createGraph' || kind === 'dropGraph');
    if (graphChange) throw unsupported('creating or dropping a graph inside a subquery', graphChange.at);
    const inner = new Names(this);
    const imports = names.map((name, index) => ({ variable: { name, at }, value: parameter(importName(index)) }));
    for (const [index, value] of values.entries()) inner.noteDepth(importName(index), outer.depthOf(value));
    return this.planInner(clauses, inner, imports, returnsPath);
  }
}

function importsOfLeadingWith(query: Query, outer: Names): readonly Pick<Name, 'name'>[] | 'all' {
  const leading = query.flatMap(({ clauses: [first] }) => (first.kind === 'project' && !first.isFinal ? [first] : []));
  if (leading.some(({ keepsAll }) => keepsAll)) return 'all';
  const read = leading.flatMap(({ items }) => items.flatMap(({ value }) => freeVariables(value)));
  return read.filter((name) => outer.find(name) !== undefined).map((name) => ({ name }));
}

const MAX_SUBQUERIES = 100_000;

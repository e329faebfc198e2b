import { type AggregateCall, isAggregate } from '../expression/aggregates.js';
import { canonicalText } from '../expression/canonical-text.js';
import { checkArity, groupVariableOf } from '../expression/compile.js';
import {
  conjuncts,
  type Expression,
  freeVariables,
  hasSubquery,
  hiddenName,
  isHidden,
  isOperation,
  rewrite,
  someNode,
  variable,
} from '../expression/nodes.js';
import type { ProjectClause, ProjectionItem } from '../language/ast.js';
import { WaylineError } from '../model/errors.js';
import type { Names } from './names.js';
import type { Aggregate, Binding, Operator, Page, Slice } from './nodes.js';

export interface Projection {
  readonly operators: Operator[];
  /** The columns, in their order. */
  readonly output: Names;
}

/** The items with `*` spelled out, in alphabetical order. */
export function itemsOf({ keepsAll, items, at }: ProjectClause, names: Names): ProjectionItem[] {
  const starred = keepsAll ? names.written.filter((name) => !isHidden(name)).sort() : [];
  return [...starred.map((name) => ({ value: variable(name), name, at })), ...items];
}

/** Whether the node aggregates over rows, rather than along a group variable within one. */
function isOverRows(node: Expression, names: Names): node is AggregateCall {
  if (!isAggregate(node)) return false;
  return !names.knows(node) || groupVariableOf(names.resolve(node) as AggregateCall, names.scope) === undefined;
}

export function aggregatesRows(expression: Expression, names: Names): boolean {
  return someNode(expression, (node) => isOverRows(node, names));
}

export function mergesRows(clause: ProjectClause, names: Names): boolean {
  return clause.groupBy !== undefined || clause.items.some(({ value }) => aggregatesRows(value, names));
}

/** RETURN and WITH: group, compute the items, drop repeats, sort, page and filter, in that order. */
export function planProjection(clause: ProjectClause, input: Names): Projection {
  const items = itemsOf(clause, input);
  if (items.length === 0 && (clause.isFinal || clause.isDistinct))
    throw new WaylineError('INVALID_QUERY', "There are no variables for '*' to stand for.", clause.at);
  const groups = mergesRows(clause, input) ? new Groups(groupingKeys(clause, items, input), input) : undefined;
  const output = input.cleared();
  const bindings: Binding[] = [];
  for (const item of items) {
    const value = groups?.resolve(item.value, input.cleared()) ?? input.resolve(item.value);
    if (output.find(item.name) !== undefined)
      throw new WaylineError('INVALID_QUERY', `Two columns are named ${item.name}. Rename one with AS.`, item.at);
    const name = output.alias(item.name, value.kind === 'variable' ? value.name : input.fresh(item.name));
    if (value.kind !== 'variable') bindings.push({ name: input.noteDepth(name, input.depthOf(value)), value });
  }
  const sortable = clause.orderBy || clause.where ? withColumns(input, output) : input;
  const keys = clause.orderBy?.map((key) => ({
    ...key,
    value: groups?.resolve(key.value, output) ?? sortable.resolve(key.value),
  }));
  const { where } = clause;
  const readsKeys =
    groups !== undefined &&
    where !== undefined &&
    !hasSubquery(where) &&
    !output.knows(where) &&
    !aggregatesRows(where, input);
  const condition = where && (readsKeys ? groups.resolve(where, output) : (groups ? output : sortable).resolve(where));

  const operators: Operator[] = groups ? [groups.operator] : [];
  if (bindings.length > 0) operators.push({ kind: 'let', bindings });
  if (clause.isDistinct) operators.push({ kind: 'distinct', keys: output.inSight.map((name) => variable(name)) });
  if (keys) operators.push({ kind: 'sort', keys });
  if (clause.offset || clause.limit) operators.push(planSlice(clause, input));
  if (condition) operators.push({ kind: 'filter', conditions: conjuncts(condition) });
  return { operators, output };
}

export function planSlice({ offset, limit }: Page, names: Names): Slice {
  const none = names.cleared();
  return { kind: 'slice', offset: offset && none.resolve(offset), limit: limit && none.resolve(limit) };
}

/** Sort keys see both the columns and what came before them. */
function withColumns(input: Names, columns: Names): Names {
  const both = input.copy();
  for (const name of columns.written) both.alias(name, columns.require(name));
  return both;
}

function groupingKeys({ groupBy }: ProjectClause, items: readonly ProjectionItem[], names: Names): Expression[] {
  // `n {.name, roads: count(e)}` groups by `n`.
  const keysIn = (value: Expression): readonly Expression[] =>
    !aggregatesRows(value, names) ? [value] : isOperation(value, 'project') ? value.operands.slice(0, 1) : [];
  if (groupBy === undefined) return items.flatMap(({ value }) => keysIn(value));
  const plain = new Map(
    items.filter(({ value }) => !aggregatesRows(value, names)).map(({ name, value }) => [name, value]),
  );
  return [...new Set(groupBy.map((key) => (key.kind === 'variable' ? plain.get(key.name) : undefined) ?? key))];
}

/** Gathers the keys and aggregates of one projection. */
class Groups {
  private readonly keys = new Map<number, Binding>();
  private readonly calls = new Map<number, Aggregate['calls'][number]>();
  private readonly forms = new Map<string, number>();
  private readonly formOfNode = new Map<Expression, number>();

  constructor(
    keys: readonly Expression[],
    private readonly input: Names,
  ) {
    for (const key of keys) {
      const value = input.resolve(key);
      const name = value.kind === 'variable' ? value.name : input.fresh(hiddenName('key'));
      this.keys.set(this.formOf(key), { name: input.noteDepth(name, input.depthOf(value)), value });
    }
  }

  /** Whole once every expression has been through `resolve`. */
  get operator(): Aggregate {
    return { kind: 'aggregate', keys: [...this.keys.values()], calls: [...this.calls.values()] };
  }

  /** The expression for a group's row. Outside aggregates it may read only keys, and the `columns`. */
  resolve(expression: Expression, columns: Names): Expression {
    const resolved = rewrite(expression, (node, bound) => {
      const column = node.kind === 'variable' ? columns.find(node.name) : undefined;
      if (column !== undefined) return variable(column, node.at);
      if (isOverRows(node, this.input)) return variable(this.add(node));
      const key = this.keys.get(this.formOf(node));
      if (key !== undefined && !freeVariables(node).some((name) => bound.includes(name))) return variable(key.name);
      if (node.kind === 'subquery')
        return withColumns(this.input, columns).resolveSubquery(node, bound, (operand) =>
          this.resolve(operand, columns),
        );
      if (node.kind !== 'variable') return undefined;
      this.input.require(node.name, node.at);
      const message = `${node.name} differs within a group. Group by it, or put it in an aggregate such as collect().`;
      throw new WaylineError('INVALID_QUERY', message, node.at);
    });
    return this.input.typed(resolved);
  }

  /** Equal where the canonical texts are. Making those for each node of a chain would take quadratic time. */
  private formOf(node: Expression): number {
    const known = this.formOfNode.get(node);
    if (known !== undefined) return known;
    // 7 and 7.0 divide differently.
    const below =
      node.kind === 'literal' ? this.input.depthOf(node) : node.operands.map((operand) => this.formOf(operand));
    const text = `${below} ${canonicalText({ ...node, operands: [] })}`;
    const form = this.forms.get(text) ?? this.forms.size;
    this.forms.set(text, form);
    this.formOfNode.set(node, form);
    return form;
  }

  private add(call: AggregateCall): string {
    checkArity(call, 1, 1);
    const form = this.formOf(call);
    const known = this.calls.get(form) ?? {
      name: this.input.fresh(hiddenName(call.name.toLowerCase())),
      value: this.input.resolve(call) as AggregateCall,
    };
    this.calls.set(form, known);
    return this.input.noteDepth(known.name, this.input.depthOf(known.value));
  }
}

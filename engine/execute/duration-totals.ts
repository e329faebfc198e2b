import { compileExpression } from '../expression/compile.js';
import { durationOf } from '../expression/durations.js';
import { SEARCH_FUEL } from '../expression/fuel.js';
import { type Expression, isVariable, operation, renameVariables, rewrite } from '../expression/nodes.js';
import { describe, PathValue, type Row, type Value } from '../expression/values.js';
import { Duration } from '../graph/duration.js';
import type { CostClause } from '../language/ast.js';
import { DurationSources, mayLeadToDuration } from '../metric/duration-sources.js';
import { ArcBinder, HEAD, ROAD, type Roles, TAIL, withRoles } from '../metric/roles.js';
import { WaylineError } from '../model/errors.js';
import type { Search } from '../plan/nodes.js';
import { soleLeg } from '../plan/pattern.js';
import { isPauseDue } from '../runtime/stretch.js';
import type { Stream, Task } from '../runtime/task.js';
import type { Environment } from './environment.js';
import { type Layout, oneByOne, type Pipe, type Rows } from './rows.js';
import { compileSearch } from './search.js';

// A search weighs a duration as its seconds. Where a cost may give durations, each path that is found is added up again
// in microseconds, so that its total is a duration, and exact.

export function compileSearchWithDurations(search: Search, layout: Layout): Pipe {
  const plain = compileSearch(search, layout);
  const leg = soleLeg(search.pattern);
  const cost = leg?.road.cost;
  const showsTotal = layout.isLive(search.cost) || layout.isLive(search.path) || search.prefixCondition !== undefined;
  // Selector arguments, which have no place in a text, and `defaultWeight` speak in numbers.
  if (!leg || cost?.at === undefined || cost.defaultCost || !showsTotal) return plain;
  const sources = new DurationSources(cost.expression);
  const slots = sources.variables.filter((name) => !leg.roles.has(name)).map((name) => layout.scope.require(name).slot);
  let compiled: Pipe | undefined;
  const timed: Pipe = (input, environment) => {
    compiled ??= compileTimed(search, cost, leg.roles, layout);
    return compiled(input, environment);
  };
  return (input, environment) => {
    const { graph, parameters } = environment;
    if (sources.mayGive(graph, parameters)) return timed(input, environment);
    if (slots.length === 0) return plain(input, environment);
    const needsTimed = (row: Row): boolean => slots.some((slot) => mayLeadToDuration(row[slot] ?? null, graph));
    return switching(oneByOne(input), needsTimed, [plain, timed], environment);
  };
}

/** Sends the rows through the first pipe, and from the first that passes the test on through the second. */
function* switching(
  rows: Stream<Row>,
  test: (row: Row) => boolean,
  [before, after]: readonly Pipe[],
  environment: Environment,
): Rows {
  let turning: Row | undefined;
  function* head(): Rows {
    for (let step = rows.next(); !step.done; step = rows.next()) {
      if (step.value !== undefined && test(step.value)) {
        turning = step.value;
        return;
      }
      yield step.value;
    }
  }
  function* tail(): Rows {
    yield turning;
    yield* rows;
  }
  try {
    yield* before(head(), environment);
    if (turning !== undefined) yield* after(tail(), environment);
  } finally {
    rows.return(undefined);
  }
}

function compileTimed(search: Search, cost: CostClause, roles: Roles, layout: Layout): Pipe {
  const isLive = (name: string): boolean => name === search.path || layout.isLive(name);
  const find = compileSearch(inSeconds(search, cost.expression), { ...layout, isLive });
  const scope = withRoles(layout.scope);
  const weigh = compileExpression(renameVariables(cost.expression, roles), scope, SEARCH_FUEL);
  const [pathSlot, costSlot, roadSlot, tailSlot, headSlot] = [search.path, search.cost, ROAD, TAIL, HEAD].map(
    (name) => scope.require(name).slot,
  );

  /** Undefined for a path of numbers. */
  function* totalOf(path: PathValue, row: Row, environment: Environment): Task<Duration | undefined> {
    const binders = [0, 1].map((side) => new ArcBinder(path.graph, side, scope, true));
    let first: Value = null;
    let microseconds = 0;
    const add = (weight: Value): void => {
      first ??= weight;
      if (weight !== null && weight instanceof Duration !== first instanceof Duration) {
        const message = `The weights of one path mix ${describe(first)} and ${describe(weight)}. Convert one kind, as with duration({second: x}).`;
        throw new WaylineError('INVALID_COST', message, cost.at);
      }
      if (weight instanceof Duration) microseconds += weight.microseconds;
    };
    if (search.weighsStart) {
      [row[roadSlot], row[tailSlot], row[headSlot]] = [null, null, path.source];
      add(weigh(row, environment));
    }
    for (const arc of path.arcs) {
      binders[arc & 1].bind(row, arc >> 1);
      add(weigh(row, environment));
      if (isPauseDue()) yield;
    }
    return (first as Value) instanceof Duration ? durationOf(microseconds) : undefined;
  }

  return function* (input, environment) {
    for (const found of oneByOne(find(input, environment))) {
      const path = found?.[pathSlot] as PathValue;
      const total = found && (yield* totalOf(path, found.slice(), environment));
      if (found === undefined || total === undefined) {
        yield found;
        continue;
      }
      const row = found.slice();
      row[pathSlot] = new PathValue(path.graph, path.start, path.arcs, total.seconds, { ...path.details, total });
      row[costSlot] = total;
      yield row;
    }
  };
}

/** The search takes its ceilings in seconds, and gives the weight so far in them. */
function inSeconds(search: Search, weight: Expression): Search {
  const { ceilings, prefixCondition: prefix } = search;
  const asWeighed = (node: Expression): Expression | undefined =>
    prefix && isVariable(node, prefix.weight) ? operation('inUnitOf', [node, weight]) : undefined;
  return {
    ...search,
    ceilings: ceilings?.map((ceiling) => operation('inSeconds', [ceiling])),
    prefixCondition: prefix && { ...prefix, condition: rewrite(prefix.condition, asWeighed) },
  };
}

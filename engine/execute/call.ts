import { compileExpression } from '../expression/compile.js';
import { ROW_FUEL, refuel } from '../expression/fuel.js';
import { keyOf } from '../expression/key.js';
import type { Scope } from '../expression/scope.js';
import type { Row, Value } from '../expression/values.js';
import type { Call } from '../plan/nodes.js';
import { mapStream, type Stream } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import type { Environment } from './environment.js';

type Tuples = Stream<readonly Value[]>;

const BYTES_PER_KEY = 80;

/** The rows that a call gives for one. `environmentFor` is asked as each part starts. */
export function compileCall(
  { parts, imports, names, isOptional }: Call,
  scope: Scope,
): (row: Row, environmentFor: () => Environment) => Stream<Row> {
  const importers = imports.map((value) => compileExpression(value, scope));
  const slots = names?.map((name) => scope.require(name).slot);
  return (given, environmentFor) => {
    const environment = environmentFor();
    const values = importers.map((evaluate) => evaluate(given, environment));
    function* tuplesOf({ subquery, columns }: Call['parts'][number]): Tuples {
      yield* mapStream(environmentFor().subquery(subquery, values), (tuple) => columns.map((column) => tuple[column]));
    }
    return inWorkspace(environment.run, function* (space) {
      let hasRow = false;
      for (const tuple of combined(parts, tuplesOf, space)) {
        const row = tuple && slots && given.slice();
        if (row) for (const [index, slot] of slots.entries()) row[slot] = tuple[index];
        hasRow ||= row !== undefined;
        yield row;
      }
      if (!hasRow && (isOptional || slots === undefined)) yield given;
    });
  };
}

function combined(parts: Call['parts'], tuplesOf: (part: Call['parts'][number]) => Tuples, space: Workspace): Tuples {
  let left = tuplesOf(parts[0]);
  for (let index = 1; index < parts.length; index++) {
    const { how, isDistinct } = parts[index];
    const rights = [parts[index]];
    // A long chain of unions is one step, so that no row passes through a generator for each.
    while (how === 'union' && parts[index + 1]?.how === how && parts[index + 1].isDistinct === isDistinct)
      rights.push(parts[++index]);
    const right = rights.map(tuplesOf);
    if (how === 'union') left = concatenated([left, ...right]);
    else if (how === 'otherwise') left = otherwise(left, right[0]);
    else left = compared(isDistinct ? distinct(left, space) : left, right[0], how === 'intersect', space);
    if (isDistinct && how === 'union') left = distinct(left, space);
  }
  return left;
}

function* concatenated(streams: readonly Tuples[]): Tuples {
  for (const stream of streams) {
    yield* stream;
    yield;
  }
}

function* otherwise(left: Tuples, right: Tuples): Tuples {
  let isEmpty = true;
  for (const tuple of left) {
    isEmpty &&= tuple === undefined;
    yield tuple;
  }
  if (isEmpty) yield* right;
}

/** How often each tuple has come. */
class Tally {
  private readonly counts = new Map<string, number>();

  constructor(private readonly space: Workspace) {}

  /** Gives the count before. None falls below 0. */
  add(tuple: readonly Value[], change: 1 | -1): number {
    refuel(ROW_FUEL);
    const key = keyOf(tuple);
    const known = this.counts.get(key);
    if (known === undefined && change > 0) this.space.charge(BYTES_PER_KEY + 2 * key.length);
    if ((known ?? 0) + change >= 0) this.counts.set(key, (known ?? 0) + change);
    return known ?? 0;
  }
}

function distinct(tuples: Tuples, space: Workspace): Tuples {
  const seen = new Tally(space);
  return mapStream(tuples, (tuple) => (seen.add(tuple, 1) === 0 ? tuple : undefined));
}

/** Each tuple on the right pairs with one on the left. Those that are paired stay, or else the others. */
function* compared(left: Tuples, right: Tuples, keepsPaired: boolean, space: Workspace): Tuples {
  const unpaired = new Tally(space);
  for (const tuple of right) yield void (tuple && unpaired.add(tuple, 1));
  yield* mapStream(left, (tuple) => (unpaired.add(tuple, -1) > 0 === keepsPaired ? tuple : undefined));
}

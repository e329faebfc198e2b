import { literal } from '../expression/nodes.js';
import type { Direction } from '../model/direction.js';
import type { End, Plan, Search, Stage } from './nodes.js';
import { type LoopStep, type RoadStep, roadsOf, type Segment } from './pattern.js';

export type NoPathReason = 'DISCONNECTED' | 'DIRECTION' | 'FILTER' | 'RESTRICTION' | 'BOUND';

const ANY_LENGTH: LoopStep['quantifier'] = { min: literal(0), max: null, at: undefined };

/**
 * Looser questions about the first search of an optimized plan, the loosest first, each with what is to blame if even
 * it has no path. Without `namesLast`, all that is asked of the last city counts as a filter.
 */
export function relaxedPlans(plan: Plan, namesLast: boolean): [NoPathReason, Plan][] {
  const [statement] = plan.statements;
  const isSearch = ({ kind }: Stage['operators'][number]): boolean => kind === 'search' || kind === 'roads';
  const place = statement.stages.findIndex(({ operators }) => operators.some(isSearch));
  if (place < 0) return [];
  const stage = statement.stages[place];
  const index = stage.operators.findIndex(isSearch);
  const given = stage.operators[index] as Pick<Search, 'first' | 'last' | 'pattern' | 'path'> & Partial<Search>;
  const { first, last, pattern, path, via, ordersStops, through, avoid, avoidArea, firstPoint, lastPoint } = given;
  if (roadsOf(pattern).length === 0) return [];
  const [cost, length] = [given.cost ?? `${path} cost`, given.length ?? `${path} length`];
  const variables = new Map(statement.variables).set(cost, 'value').set(length, 'value');
  const selector = { ranksBy: 'length', count: literal(1), isGrouped: false } as const;
  const planOf = (
    parts: Pick<Search, 'first' | 'last' | 'pattern' | 'through' | 'avoid' | 'avoidArea' | 'restrictions'>,
  ): Plan => {
    const search: Search = {
      kind: 'search',
      mode: 'WALK',
      selector,
      path,
      cost,
      length,
      distinguishing: [],
      via,
      ordersStops,
      firstPoint,
      lastPoint,
      mayReverse: true,
      ...parts,
    };
    const own = {
      operators: [...stage.operators.slice(0, index), search],
      output: [path],
      mentions: [],
      barrier: null,
    };
    return {
      ...plan,
      statements: [{ variables, stages: [...statement.stages.slice(0, place), own], columns: ['path'] }],
    };
  };
  const unfiltered = (direction: Direction): Plan => {
    const road: RoadStep = { ...roadsOf(pattern)[0], follow: { direction }, cost: undefined };
    const loop: LoopStep = { kind: 'loop', quantifier: ANY_LENGTH, body: { steps: [road], conditions: [] } };
    const named = ({ name, seek, isBound }: End): End => ({ name, seek, isBound, conditions: [] });
    return planOf({
      first: named(first),
      last: namesLast ? named(last) : { name: last.name, conditions: [] },
      pattern: { steps: [pattern.steps[0], loop, pattern.steps[pattern.steps.length - 1]], conditions: [] },
    });
  };
  const filtered = { first, last, pattern: unbounded(pattern), through, avoid, avoidArea };
  return [
    ['DISCONNECTED', unfiltered('ANY')],
    ['DIRECTION', unfiltered(commonDirection(pattern))],
    ['FILTER', planOf(filtered)],
    ['RESTRICTION', planOf({ ...filtered, restrictions: given.restrictions && { mode: 'WALK' } })],
  ];
}

function commonDirection(pattern: Segment): Direction {
  const directions = roadsOf(pattern).flatMap(({ follow }): readonly { direction: Direction }[] =>
    follow.collections?.length ? follow.collections : [follow],
  );
  return directions.every(({ direction }) => direction === directions[0].direction) ? directions[0].direction : 'ANY';
}

/** A single road is a bound on the length too. */
function unbounded({ steps, conditions, subPaths }: Segment): Segment {
  const loosened = steps.map((step) =>
    step.kind === 'loop' && !step.quantifier.isOptional ? { ...step, quantifier: ANY_LENGTH } : step,
  );
  if (steps.length !== 3 || steps[1].kind !== 'road' || conditions.length > 0)
    return { steps: loosened, conditions, subPaths };
  return {
    steps: steps.with(1, { kind: 'loop', quantifier: ANY_LENGTH, body: { steps: [steps[1]], conditions } }),
    conditions,
  };
}

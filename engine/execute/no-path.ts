import { WaylineError } from '../model/errors.js';
import { type NoPathReason, relaxedPlans } from '../plan/relax.js';
import { first, type Task } from '../runtime/task.js';
import { type CompiledPlan, compilePlan } from './compile.js';
import type { Environment } from './environment.js';
import { planPaths } from './run-plan.js';

export interface NoPath {
  readonly reason: NoPathReason;
  /** What to loosen. */
  readonly advice: string;
}

const ADVICE: Readonly<Record<NoPathReason, string>> = {
  DISCONNECTED:
    'No roads join these cities, whichever way they are followed. Check the cities, or insert the missing roads.',
  DIRECTION: 'Roads join these cities, but not in this direction. Try the direction ANY, or make the roads two-way.',
  FILTER:
    'Every way is closed by a label, a filter, an avoided place or a null cost. ' +
    'Loosen `follow`, `roadFilter`, `cityFilter`, `toFilter`, `avoid` or `avoidArea`, or give a `defaultCost`.',
  RESTRICTION:
    'Every way takes a banned turn, or turns back on the spot. Set `ignoreRestrictions`, or delete a restriction.',
  BOUND:
    'There are paths, but none within the bounds. Loosen `minHops`, `maxHops`, `mode`, `budgets`, `maxCost`, or the conditions on the whole path.',
};

/** For a plan that gives no path. */
export function* whyNoPath({ plan }: CompiledPlan, namesLast: boolean, environment: Environment): Task<NoPath> {
  const relaxed = relaxedPlans(plan, namesLast);
  let reason: NoPathReason = relaxed.length === 0 ? 'FILTER' : 'BOUND';
  try {
    for (const [cause, looser] of relaxed) {
      if ((yield* first(planPaths(yield* compilePlan(looser), environment))) !== null) continue;
      reason = cause;
      break;
    }
  } catch (error) {
    // The looser question has met a road that the bounds keep out of reach.
    if (!(error instanceof WaylineError) || !['INVALID_COST', 'INVALID_QUERY'].includes(error.code)) throw error;
  }
  return { reason, advice: ADVICE[reason] };
}

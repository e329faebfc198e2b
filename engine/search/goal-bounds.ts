import type { Bound } from '../model/route.js';
import type { Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { Allowance } from './allowance.js';
import { type BellmanFordResult, bellmanFord } from './bellman-ford.js';
import { hopsFrom } from './breadth-first.js';
import { priceBudget } from './budget-price.js';
import { hopLayers, singleUseBound } from './cycle-bounds.js';
import { Dijkstra } from './dijkstra.js';
import { HopLabels } from './hop-labels.js';
import type { Network } from './network.js';
import { type Budgeting, leastTo, Outlook } from './outlook.js';
import { doorAt } from './places.js';
import { ceilingOf, FEW_HOPS, type PathRules, type RouteQuestion } from './rules.js';
import { DistanceTable, growUntil, NOWHERE, scaled } from './search-tree.js';

/** A layer table up to this size is worth building where it only sharpens another bound. */
const OPTIONAL_LAYER_CELLS = 4_000_000;

/** Lower bounds on the cost to one goal. Each is computed once, and serves every source. */
export class GoalBounds {
  private readonly backward: Network;
  private relaxedBound: Bound | undefined;
  private hopAwareBound: Bound | undefined;
  private cycleBound: Bound | undefined;
  private budgeting: Budgeting | undefined;
  private signed: BellmanFordResult | undefined;

  constructor(
    readonly question: RouteQuestion,
    readonly goal: number,
    private readonly space: Workspace,
    /** The only source that will be asked about, or -1. Knowing it shrinks the search by hops. */
    private readonly soleSource: number = -1,
  ) {
    this.backward = question.network.reversed();
  }

  /** A city on a negative cycle from which the goal can be reached, or -1. */
  *cityOnNegativeCycle(): Task<number> {
    if (this.question.weights !== 'ANY_SIGN') return -1;
    if (this.signed === undefined) {
      this.space.run.use('BELLMAN_FORD');
      this.signed = yield* bellmanFord(this.backward, this.goal, this.space);
    }
    return this.signed.cityOnCycle;
  }

  /** Takes the costs of a search from the goal that has gone up to the ceiling, instead of searching again. */
  adopt(relaxed: Bound): void {
    this.relaxedBound ??= relaxed;
  }

  /** Exact for walks of any length. There must be no negative cycle. */
  *relaxed(): Task<Bound> {
    this.relaxedBound ??= yield* this.computeRelaxed();
    return this.relaxedBound;
  }

  /** Exact for walks within the upper hop bound. There must be no negative cycle. */
  *withinMaxHops(): Task<Bound> {
    const { network, rules, weights } = this.question;
    const { maxHops } = rules;
    if (this.hopAwareBound !== undefined) return this.hopAwareBound;
    if (weights === 'UNIT') {
      const hops = yield* this.relaxed();
      this.hopAwareBound = { at: (city, used) => (used + hops.at(city, 0) > maxHops ? Infinity : hops.at(city, 0)) };
      return this.hopAwareBound;
    }
    const signed = weights === 'ANY_SIGN' ? yield* this.relaxed() : null;
    const fromSource = this.soleSource < 0 ? null : yield* hopsFrom(network, this.soleSource, maxHops, this.space);
    // Subtracting exact costs makes every weight non-negative, and keeps each city's labels in the order of cost.
    const order: Bound = {
      at: (city, hops) => (hops + (fromSource?.distance[city] ?? 0) > maxHops ? Infinity : -(signed?.at(city, 0) ?? 0)),
    };
    const labels = new HopLabels(this.backward, { minHops: 0, maxHops, bound: order }, this.space).start(this.goal);
    this.space.run.use('HOP_LABELS');
    yield* growUntil(labels, -1);
    this.hopAwareBound = { at: (city, hops) => labels.costWithin(city, maxHops - hops) };
    return this.hopAwareBound;
  }

  /** Holds with negative cycles. A WALK must have an upper hop bound. */
  *despiteCycles(): Task<Bound> {
    this.cycleBound ??= yield* boundDespiteCycles(this.question.network, this.goal, this.question.rules, this.space);
    return this.cycleBound;
  }

  /** For a question that carries state. There must be no negative cycle. */
  *withinBudgets(): Task<Budgeting> {
    this.budgeting ??= yield* this.computeBudgeting();
    return this.budgeting;
  }

  get startsHopAware(): boolean {
    return this.question.weights === 'NON_NEGATIVE' && this.question.rules.maxHops <= FEW_HOPS;
  }

  private *computeBudgeting(): Task<Budgeting> {
    const { question, goal, soleSource, space } = this;
    const { network, weights, shortcuts, guide, turns, split, budgets = [] } = question;
    const allowance = new Allowance(question);
    let costs: Bound;
    if (this.startsHopAware || (weights === 'UNIT' && question.rules.maxHops < Infinity))
      costs = yield* this.withinMaxHops();
    else if (guide) costs = scaled(yield* guide.hierarchy.costsTo(goal, network.flip, space), guide.factor);
    else if (shortcuts === null) costs = yield* this.relaxed();
    else costs = yield* shortcuts.costsTo(goal, network.flip, space);
    const outlook = yield* Outlook.towards([goal], allowance, costs, space);
    if (turns && question.rules.maxHops > FEW_HOPS)
      outlook.legalCosts = split?.costsTo([question.exit ?? doorAt(goal)], turns, space);
    const opening = allowance.usedBy([]);
    const isPossible = soleSource >= 0 && opening !== null && outlook.at(soleSource, 0, opening) < Infinity;
    if (!isPossible || weights === 'ANY_SIGN' || soleSource === goal) return { allowance, outlook };
    for (const [index, budget] of budgets.entries()) {
      if (budget.resetsAt !== null || outlook.priced !== null) continue;
      const fromSource = yield* leastTo([soleSource], budget.sums.reversed(), budget.shortcuts, budget.max, space);
      const priced = yield* priceBudget(question, budget, fromSource, soleSource, goal, space);
      outlook.priced = priced && ((city, _hops, used) => priced(city, used[index]));
    }
    if (this.mayHopsBind()) outlook.priced ??= yield* this.priceHops();
    return { allowance, outlook };
  }

  private mayHopsBind(): boolean {
    const { network, rules, weights, shortcuts } = this.question;
    if (weights === 'UNIT' || this.startsHopAware || rules.maxHops >= network.cityCount) return false;
    if (!shortcuts?.coversEveryRoad) return true;
    const [from, to] = network.flip === 0 ? [this.soleSource, this.goal] : [this.goal, this.soleSource];
    return (shortcuts.route(from, to)?.arcs.length ?? 0) > rules.maxHops;
  }

  /** The upper hop bound is a budget on a sum of ones. */
  private *priceHops(): Task<Outlook['priced']> {
    const { question, goal, soleSource, space } = this;
    const [{ network }, max] = [question, question.rules.maxHops];
    const toGoal = new DistanceTable(yield* hopsFrom(this.backward, goal, max, space));
    if (toGoal.at(soleSource) === Infinity) return () => Infinity;
    const fromSource = new DistanceTable(yield* hopsFrom(network, soleSource, max, space));
    const ones = network.with({ weights: Float64Array.of(1) });
    const priced = yield* priceBudget(question, { sums: ones, max }, fromSource, soleSource, goal, space);
    return (city, hops) => (hops + toGoal.at(city) > max ? Infinity : (priced?.(city, hops) ?? 0));
  }

  private *computeRelaxed(): Task<Bound> {
    const { network, rules, weights, shortcuts } = this.question;
    const { backward, goal, space } = this;
    if (weights === 'ANY_SIGN') {
      yield* this.cityOnNegativeCycle();
      return new DistanceTable((this.signed as BellmanFordResult).labels);
    }
    // Under a filter the hierarchy's costs are too low, and nearly every branch would need a repair.
    if (shortcuts !== null && !network.isFiltered && !rules.prefixFilter) {
      space.run.use('HIERARCHY_A_STAR');
      return yield* shortcuts.costsTo(goal, network.flip, space);
    }
    if (weights === 'UNIT') {
      space.run.use('BFS');
      return new DistanceTable(yield* hopsFrom(backward, goal, Math.min(rules.maxHops, ceilingOf(rules)), space));
    }
    space.run.use('DIJKSTRA');
    const search = new Dijkstra(backward, space).addStart(goal);
    // Beyond the ceiling any higher bound will do, since it only falls.
    yield* search.reach(NOWHERE, ceilingOf(rules));
    return new DistanceTable(search.labels);
  }
}

function* boundDespiteCycles(network: Network, goal: number, rules: PathRules, space: Workspace): Task<Bound> {
  const { mode, minHops, maxHops } = rules;
  space.run.use('HOP_LAYERS');
  if (mode === 'WALK') return yield* hopLayers(network, goal, minHops, maxHops, space);
  const singleUse = yield* singleUseBound(network, goal, space);
  if (maxHops * network.cityCount > OPTIONAL_LAYER_CELLS) return singleUse;
  const layers = yield* hopLayers(network, goal, minHops, maxHops, space);
  return { at: (city, hops, gained) => Math.max(layers.at(city, hops), singleUse.at(city, hops, gained)) };
}

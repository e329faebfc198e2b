import type { Customization } from '../hierarchy/customize.js';
import { Potentials } from '../hierarchy/potentials.js';
import { DOWN, type Topology, UP } from '../hierarchy/topology.js';
import { Sweep, TreeQuery } from '../hierarchy/tree-query.js';
import { halvesOf } from '../hierarchy/unpack.js';
import type { Route } from '../model/route.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import type { Door } from './places.js';
import type { SplitNetwork } from './split-network.js';
import { BANNED, FREE, type Turns } from './turns.js';

/** The first and last arc of a walk; -1 for one without arcs. Null if it makes a turn that is not allowed. */
type Tips = readonly [first: number, last: number] | null;

const NO_ARCS: Tips = [-1, -1];
const ILLEGAL = -1;

/** A sweep from one node, with the tips of its way to each level that has been asked about. */
interface Climb {
  readonly sweep: Sweep;
  readonly tips: Map<number, Tips>;
}

/** A hierarchy on a split network. Its costs are never too high, and exact wherever their walk turns out to be legal. */
export class SplitHierarchy {
  private readonly query: TreeQuery;
  /** The tips of each shortcut. */
  private readonly firstArc: Int32Array;
  private readonly lastArc: Int32Array;
  /** Shortcuts below this have their tips. Any run may carry the work on. */
  private tipped = 0;

  constructor(
    private readonly split: Pick<SplitNetwork, 'nodeOfState' | 'statesAt' | 'arcs'>,
    private readonly topology: Topology,
    private readonly customization: Customization,
  ) {
    this.query = new TreeQuery(topology);
    this.firstArc = new Int32Array(customization.costs.length);
    this.lastArc = new Int32Array(customization.costs.length);
  }

  /** The arcs of a cheapest walk between the cities of two doors, which may turn back where it must not; null for none. */
  route(entry: Door, exit: Door, turns: Turns): readonly number[] | null {
    let best: Route | null = null;
    for (const end of this.nodesBefore(exit, turns)) {
      const found = this.query.route(this.customization, this.nodeAfter(entry, turns), end);
      if (found !== null && found.cost < (best?.cost ?? Infinity)) best = found;
    }
    return best?.arcs.map((arc) => this.split.arcs[arc >> 1]) ?? null;
  }

  /** A lower bound on the cost from a city, in a state for turns, to the city of any of the doors. */
  costsTo(exits: readonly Door[], turns: Turns, space: Workspace): (city: number, state: number) => number {
    const { topology, split } = this;
    const potentials = new Potentials(topology, this.customization.costs, 0, space.labels(topology.size));
    potentials.aimAt(new Map(exits.flatMap((exit) => this.nodesBefore(exit, turns)).map((node) => [node, 0])));
    return (city, state) => potentials.at(split.nodeOfState.get(state) ?? city);
  }

  /** The cost between the cities of each entry and each exit. NaN where the walk is not legal. */
  *matrix(entries: readonly Door[], exits: readonly Door[], turns: Turns, space: Workspace): Task<Float64Array[]> {
    while (this.tipped < this.firstArc.length) yield void this.tipMore(turns);
    const columns: Climb[][] = [];
    for (const exit of exits) {
      const nodes = this.nodesBefore(exit, turns);
      space.charge(16 * this.topology.height * nodes.length + 8 * entries.length);
      columns.push(nodes.map((node) => this.climb(node, DOWN)));
      yield;
    }
    const rows: Float64Array[] = [];
    for (const entry of entries) {
      const up = this.climb(this.nodeAfter(entry, turns), UP);
      rows.push(
        Float64Array.from(columns, (downs, column) => this.cell(entry.arc, up, downs, exits[column].arc, turns)),
      );
      yield;
    }
    return rows;
  }

  private cell(entryArc: number, up: Climb, downs: readonly Climb[], exitArc: number, turns: Turns): number {
    const { node, cost, startDepth } = up.sweep;
    let [best, summit, down] = [Infinity, -1, downs[0]];
    for (const other of downs) {
      const { node: theirs, cost: rest, startDepth: depth } = other.sweep;
      for (let level = 0, end = Math.min(startDepth, depth); level <= end && node[level] === theirs[level]; level++) {
        if (cost[level] + rest[level] >= best) continue;
        best = cost[level] + rest[level];
        summit = level;
        down = other;
      }
    }
    if (summit < 0) return Infinity;
    const between = joined(this.tipsTo(up, summit, UP, turns), this.tipsTo(down, summit, DOWN, turns), turns);
    const whole = joined(joined([entryArc, entryArc], between, turns), [exitArc, exitArc], turns);
    return whole === null ? Number.NaN : best;
  }

  private tipsTo({ sweep, tips }: Climb, summit: number, side: number, turns: Turns): Tips {
    let found = tips.get(summit);
    if (found !== undefined) return found;
    const shortcuts = sweep.shortcutsTo(this.customization, summit);
    found = NO_ARCS;
    for (const shortcut of side === UP ? shortcuts : shortcuts.reverse())
      found = joined(
        found,
        this.firstArc[shortcut] === ILLEGAL ? null : [this.firstArc[shortcut], this.lastArc[shortcut]],
        turns,
      );
    tips.set(summit, found);
    return found;
  }

  /** The halves of a shortcut come before it. */
  private tipMore(turns: Turns): void {
    const { firstArc, lastArc } = this;
    const { costs, via } = this.customization;
    const end = Math.min(costs.length, this.tipped + 8 * STEPS_PER_PAUSE);
    for (let shortcut = this.tipped; shortcut < end; shortcut++) {
      if (costs[shortcut] === Infinity) continue;
      if (via[shortcut] < 0) {
        firstArc[shortcut] = lastArc[shortcut] = this.split.arcs[~via[shortcut] >> 1];
        continue;
      }
      const [down, up] = halvesOf(this.topology, shortcut, via[shortcut]);
      const isLegal =
        firstArc[down] !== ILLEGAL && firstArc[up] !== ILLEGAL && !turns.isUTurn(lastArc[down], firstArc[up]);
      firstArc[shortcut] = isLegal ? firstArc[down] : ILLEGAL;
      lastArc[shortcut] = lastArc[up];
    }
    this.tipped = end;
  }

  private climb(node: number, side: typeof UP | typeof DOWN): Climb {
    const sweep = new Sweep(this.topology, side);
    sweep.run(this.customization, node);
    return { sweep, tips: new Map() };
  }

  private nodeAfter({ city, arc }: Door, turns: Turns): number {
    return (arc < 0 ? undefined : this.split.nodeOfState.get(turns.after(FREE, arc))) ?? city;
  }

  private nodesBefore({ city, arc }: Door, turns: Turns): number[] {
    const { statesAt, nodeOfState } = this.split;
    const states = statesAt.get(city)?.filter((state) => arc < 0 || turns.after(state, arc) !== BANNED) ?? [];
    return [city, ...states.map((state) => nodeOfState.get(state) as number)];
  }
}

function joined(before: Tips, after: Tips, turns: Turns): Tips {
  if (before === null || after === null) return null;
  if (before[0] < 0 || after[0] < 0) return before[0] < 0 ? after : before;
  return turns.isUTurn(before[1], after[0]) ? null : [before[0], after[1]];
}

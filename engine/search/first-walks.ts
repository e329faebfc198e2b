import type { PathMode } from '../model/mode.js';
import { countSteps } from '../runtime/stretch.js';
import type { Workspace } from '../runtime/workspace.js';
import type { BudgetLabels } from './budget-labels.js';

const [UNKNOWN, KEEPS_MODE, REPEATS] = [0, 1, 2];

/** The first walk that a search by labels has settled at each city, known without making it. */
export class FirstWalks {
  /** By label. Walks share their beginnings, so each is judged once. */
  private verdicts = new Uint8Array(0);
  private readonly unjudged: number[] = [];

  constructor(
    private readonly labels: BudgetLabels,
    readonly source: number,
    private readonly mode: PathMode,
    private readonly space: Workspace,
  ) {}

  costTo(city: number): number {
    return this.labels.tree.cost[this.labels.firstAt(city)];
  }

  hopsTo(city: number): number {
    return this.labels.tree.hops[this.labels.firstAt(city)];
  }

  arcsTo(city: number): number[] {
    return this.labels.arcsTo(city);
  }

  /** Whether the walk may end at the city, and keeps the mode. */
  isAllowed(city: number): boolean {
    const label = this.labels.firstAt(city);
    return this.labels.mayEnd(label) && (this.mode === 'WALK' || this.judge(label) === KEEPS_MODE);
  }

  private judge(last: number): number {
    const { tree } = this.labels;
    if (this.verdicts.length < tree.count) {
      this.space.charge(tree.city.length - this.verdicts.length);
      const longer = new Uint8Array(tree.city.length);
      longer.set(this.verdicts);
      this.verdicts = longer;
    }
    const { verdicts, unjudged } = this;
    let known = last;
    for (; known >= 0 && verdicts[known] === UNKNOWN; known = tree.parent[known]) unjudged.push(known);
    let verdict = known < 0 ? KEEPS_MODE : verdicts[known];
    for (let label = unjudged.pop(); label !== undefined; label = unjudged.pop()) {
      if (verdict === KEEPS_MODE && this.endsInRepeat(label)) verdict = REPEATS;
      verdicts[label] = verdict;
    }
    return verdict;
  }

  /** To repeat a road is to come back to its city, so the look back ends at the shortest walk settled there before. */
  private endsInRepeat(label: number): boolean {
    const { link, parent, hops, arc, city } = this.labels.tree;
    let fewest = hops[label];
    for (let other = link[label]; other >= 0; other = link[other]) fewest = Math.min(fewest, hops[other]);
    countSteps(hops[label] - fewest);
    for (let at = parent[label]; at >= 0 && hops[at] >= fewest; at = parent[at])
      if (this.mode === 'TRAIL' ? arc[at] >> 1 === arc[label] >> 1 : city[at] === city[label]) return true;
    return false;
  }
}

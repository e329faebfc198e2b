import type { CostEntry, MetricCache } from './cost-cache.js';
import { Hierarchy } from './hierarchy.js';
import type { Origin, PreparedCost } from './stored-hierarchies.js';

/** A hierarchy with what a snapshot notes about it. */
interface Held {
  readonly hierarchy: Hierarchy;
  readonly isPinned: boolean;
  readonly origin: Origin;
}

/** The hierarchies of one graph: those in use, and those from a snapshot that no query has asked for yet. */
export class PreparedCosts {
  private readonly inUse = new Map<CostEntry, Origin>();
  private readonly restored = new Map<string, Held>();

  constructor(
    private readonly metrics: MetricCache,
    restored: readonly PreparedCost[],
  ) {
    for (const { key, isPinned, origin, topology, customization, graph, uncovered } of restored) {
      const hierarchy = new Hierarchy(topology, customization, graph, new Map(uncovered));
      this.restored.set(key, { hierarchy, isPinned, origin });
    }
  }

  get count(): number {
    return this.metrics.preparedCount + this.restored.size;
  }

  isRestored(key: string): boolean {
    return this.restored.has(key);
  }

  /** Gives the entry its hierarchy from the snapshot, if there is one. */
  adopt(entry: CostEntry): void {
    const held = this.restored.get(entry.key);
    if (held === undefined) return;
    this.restored.delete(entry.key);
    entry.isPinned ||= held.isPinned;
    this.put(entry, held.hierarchy, held.origin);
  }

  /** Whether the entry could have a hierarchy without displacing one that was asked for. */
  hasRoomFor(entry: CostEntry): boolean {
    if (entry.isPinned || entry.hierarchy !== null || this.restored.size === 0) return this.metrics.hasRoomFor(entry);
    const pinned = [...this.restored.values(), ...this.inUse.keys()].filter((cost) => cost.isPinned);
    return pinned.length < this.metrics.hierarchyAllowance(entry.metric.graph);
  }

  install(entry: CostEntry, hierarchy: Hierarchy, origin: Origin): void {
    const isFull = this.count >= this.metrics.hierarchyAllowance(hierarchy.graph);
    if (isFull && entry.hierarchy === null && this.restored.size > 0) this.makeRoom();
    this.put(entry, hierarchy, origin);
  }

  /** One in the middle of a repair is left out. */
  list(): PreparedCost[] {
    const all = new Map(this.restored);
    for (const [{ key, isPinned, hierarchy }, origin] of this.inUse)
      if (hierarchy !== null && !hierarchy.needsRepair) all.set(key, { hierarchy, isPinned, origin });
    return [...all].map(([key, { hierarchy, isPinned, origin }]) => {
      const { graph, topology, customization, isAtFullSpeed } = hierarchy;
      const uncovered = [...hierarchy.uncovered];
      return { key, isPinned, graph, topology, origin, customization, uncovered, isAtFullSpeed, owner: hierarchy };
    });
  }

  /** The cache of costs does not know the restored hierarchies. Costs that were merely used go first. */
  private makeRoom(): void {
    const restored = [...this.restored];
    const [key, { isPinned }] = restored.find(([, held]) => !held.isPinned) ?? restored[0];
    const used = isPinned ? [...this.inUse.keys()].find((entry) => !entry.isPinned) : undefined;
    if (used === undefined) this.restored.delete(key);
    else used.hierarchy = null;
  }

  private put(entry: CostEntry, hierarchy: Hierarchy, origin: Origin): void {
    this.metrics.install(entry, hierarchy);
    this.inUse.set(entry, origin);
    for (const other of this.inUse.keys()) if (other.hierarchy === null || other.isEvicted) this.inUse.delete(other);
  }
}

import type { Graph } from '../graph/graph.js';
import { GRAPH_LAYOUT, type Image, imageOfVersions, restoreVersions } from '../graph/graph-image.js';
import type { Shared } from '../runtime/run.js';
import type { Customization } from './customize.js';
import type { Topology } from './topology.js';

/** Raise it with any change to what a Topology or a Customization holds or means, or to the meaning of a cost's key. */
const HIERARCHY_LAYOUT = 2;
export const SNAPSHOT_LAYOUT = `${GRAPH_LAYOUT}.${HIERARCHY_LAYOUT}`;

/** Where a topology comes from. */
export interface Origin {
  /** Names the road labels that it covers. */
  readonly scope: string;
  readonly trianglesPerEdge: number;
}

/** A cost's hierarchy as plain data. It is right for `graph`, which may be older than the version it is stored with. */
export interface PreparedCost {
  readonly key: string;
  readonly isPinned: boolean;
  readonly graph: Graph;
  readonly topology: Topology;
  readonly origin: Origin;
  readonly customization: Customization;
  readonly uncovered: readonly (readonly [arc: number, weight: number])[];
  readonly isAtFullSpeed: boolean;
  /** Changes the customization in place, unless it is held. */
  readonly owner: Shared | null;
}

type CostImage = Omit<PreparedCost, 'graph' | 'topology' | 'owner'> & { version: number; topology: number };

interface Tail {
  readonly topologies: readonly Topology[];
  readonly costs: readonly CostImage[];
}

/** What a snapshot holds: one version of a graph, and its prepared costs. */
export function imageOfSnapshot(graph: Graph, prepared: readonly PreparedCost[]): Image {
  const versions = [...new Set([graph, ...prepared.map((cost) => cost.graph)])];
  const topologies = [...new Set(prepared.map((cost) => cost.topology))];
  const costs = prepared.map(
    ({ graph: version, topology, owner: _, customization, ...rest }): CostImage => ({
      ...rest,
      customization: { ...customization },
      version: versions.indexOf(version),
      topology: topologies.indexOf(topology),
    }),
  );
  const image = imageOfVersions(versions);
  function* sections(): Generator<object> {
    yield* image.sections;
    yield { topologies, costs } satisfies Tail;
  }
  const hold = (change: number): void => {
    for (const { owner } of prepared) if (owner !== null) owner.readers += change;
  };
  hold(1);
  return {
    sections: sections(),
    release(): void {
      image.release();
      hold(-1);
    },
  };
}

const restoredCosts = new WeakMap<object, PreparedCost[]>();

/** The graph. Its prepared costs wait for `takeRestoredCosts`. */
export async function restoreSnapshot(empty: Graph, nextSection: () => Promise<unknown>): Promise<Graph> {
  const versions = await restoreVersions(empty, nextSection);
  const { topologies, costs } = (await nextSection()) as Tail;
  const prepared = costs.map(
    ({ version, topology, ...rest }): PreparedCost => ({
      ...rest,
      graph: versions[version],
      topology: topologies[topology],
      owner: null,
    }),
  );
  restoredCosts.set(empty.registry, prepared);
  return versions[0];
}

/** Only the first caller gets them, since it will change them in place. */
export function takeRestoredCosts({ registry }: Graph): PreparedCost[] {
  const prepared = restoredCosts.get(registry) ?? [];
  restoredCosts.delete(registry);
  return prepared;
}

import { randomUUID } from 'node:crypto';
import { quote, WaylineError } from '../model/errors.js';
import { HeapMeter } from '../model/heap-meter.js';
import { didYouMean } from '../model/suggest.js';
import { ChangeCounts, checkName, countRestrictions, Draft } from './draft.js';
import { Graph } from './graph.js';
import type { GraphType } from './graph-type.js';

export const DEFAULT_GRAPH = 'default';
const MAX_GRAPH_NAME_LENGTH = 256;
const EMPTY_GRAPH_BYTES = 8192;

/** Where a statement finds graphs. */
export interface GraphSource {
  require(name: string): Graph;
}

/** Every graph at one committed version. */
export class Catalog implements GraphSource {
  constructor(
    readonly graphs: ReadonlyMap<string, Graph>,
    readonly version: number,
  ) {}

  static empty(): Catalog {
    return new Catalog(new Map([[DEFAULT_GRAPH, Graph.empty(DEFAULT_GRAPH, randomUUID(), null)]]), 0);
  }

  require(name: string): Graph {
    const graph = this.graphs.get(name);
    if (graph === undefined) throw noSuchGraph(name, this.graphs.keys());
    return graph;
  }

  /** A later version, in which null drops a graph. The drafts that made these graphs now count as committed. */
  with(changed: ReadonlyMap<string, Graph | null>, version: number): Catalog {
    const graphs = new Map(this.graphs);
    for (const [name, graph] of changed) {
      graph?.claim?.close('KEPT');
      if (graph === null) graphs.delete(name);
      else graphs.set(name, graph);
    }
    return new Catalog(graphs, version);
  }
}

/** Changes to any number of graphs, which nobody else sees until they are committed. */
export class Transaction implements GraphSource {
  readonly counts = new ChangeCounts();
  private readonly heap = new HeapMeter('Another graph would not fit in memory', 'Drop some');
  /** Every graph that was looked at; null where there is none. */
  private readonly drafts = new Map<string, Draft | null>();
  /** Also those of graphs that were then dropped or reset. */
  private readonly everyDraft: Draft[] = [];

  constructor(readonly base: Catalog) {}

  has(name: string): boolean {
    return this.open(name) !== null;
  }

  draft(name: string): Draft {
    const draft = this.open(name);
    if (draft === null) throw noSuchGraph(name, this.base.graphs.keys());
    return draft;
  }

  require(name: string): Graph {
    return this.draft(name).snapshot();
  }

  createGraph(name: string, type: GraphType | null = null): void {
    checkName('graph name', name, MAX_GRAPH_NAME_LENGTH);
    if (this.has(name)) {
      throw new WaylineError(
        'ALREADY_EXISTS',
        `Graph ${quote(name)} already exists. Use another name, or drop it first.`,
      );
    }
    this.heap.take(EMPTY_GRAPH_BYTES + JSON.stringify(type).length);
    this.drafts.set(name, this.newDraft(Graph.empty(name, randomUUID(), type)));
  }

  /** Puts an empty graph in the place of an existing one. */
  resetGraph(name: string, type: GraphType | null): void {
    this.require(name);
    this.drafts.set(name, this.newDraft(Graph.empty(name, randomUUID(), type)));
  }

  dropGraph(name: string): void {
    if (name === DEFAULT_GRAPH) {
      const advice = 'To empty it, execute MATCH (c) DETACH DELETE c.';
      throw new WaylineError('BAD_USER_INPUT', `The default graph always exists and cannot be dropped. ${advice}`);
    }
    const { cities, roads, restrictions } = this.require(name);
    this.counts.citiesDeleted += cities.count;
    this.counts.roadsDeleted += roads.count;
    countRestrictions(this.counts, 'restrictionsDeleted', restrictions.count);
    this.drafts.set(name, null);
  }

  /** Whether the work would come out the same on a later catalog. */
  holdsFor(catalog: Catalog): boolean {
    return [...this.drafts.keys()].every((name) => catalog.graphs.get(name) === this.base.graphs.get(name));
  }

  changedGraphs(): Map<string, Graph | null> {
    const changed = new Map<string, Graph | null>();
    for (const [name, draft] of this.drafts) {
      const graph = draft?.snapshot() ?? null;
      if (graph !== (this.base.graphs.get(name) ?? null)) changed.set(name, graph);
    }
    return changed;
  }

  /** Frees whatever has not been committed. Every transaction ends with this. */
  close(): void {
    for (const draft of this.everyDraft) draft.withdraw();
  }

  private newDraft(graph: Graph): Draft {
    const draft = new Draft(graph, this.counts);
    this.everyDraft.push(draft);
    return draft;
  }

  private open(name: string): Draft | null {
    let draft = this.drafts.get(name);
    if (draft === undefined) {
      const graph = this.base.graphs.get(name);
      draft = graph === undefined ? null : this.newDraft(graph);
      this.drafts.set(name, draft);
    }
    return draft;
  }
}

function noSuchGraph(name: string, names: Iterable<string>): WaylineError {
  const advice = didYouMean(name, names) || ' Create it with createGraph or CREATE GRAPH.';
  return new WaylineError('NOT_FOUND', `There is no graph named ${quote(name)}.${advice}`);
}

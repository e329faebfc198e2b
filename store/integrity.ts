import { setImmediate as nextTurn } from 'node:timers/promises';
import { adjacencyOf, applyChanges, type Graph, type GraphChanges } from '../engine/graphs.js';
import { quote } from '../engine/model.js';

const SLOTS_PER_TURN = 65_536;

/** What is stored cannot have been written by Wayline. Users may see the message. */
export class Damage extends Error {
  constructor(graphName: string | null, problem: string, remedy: string) {
    const subject = graphName === null ? 'the database' : `graph ${quote(graphName)}`;
    super(`${subject} is damaged: ${problem}. Restore a backup, or ${remedy}`);
  }
}

/** Applies changes that were read from the database. Nothing is added unless all that it names is there. */
export function applyStored(graph: Graph, { roads = [], restrictions = [], ...others }: Partial<GraphChanges>): void {
  applyChanges(graph, others);
  const { cities } = graph;
  for (const { id, serial, from, to } of roads) {
    const missing = cities.findSerial(from) < 0 ? from : cities.findSerial(to) < 0 ? to : null;
    if (missing === null) continue;
    throw new Damage(
      graph.name,
      `road ${quote(id)} (serial ${serial}) names a missing city (serial ${missing})`,
      'put the city back in wayline_cities, or delete the road from wayline_roads',
    );
  }
  applyChanges(graph, { roads });
  for (const { id, serial, roads: serials } of restrictions) {
    const problem = faultOfRun(graph, serials);
    if (problem === null) continue;
    throw new Damage(
      graph.name,
      `restriction ${quote(id)} (serial ${serial}) ${problem}`,
      'delete the restriction from wayline_restrictions',
    );
  }
  applyChanges(graph, { restrictions });
}

function faultOfRun(graph: Graph, serials: readonly number[]): string | null {
  const run = serials.map((serial) => graph.roads.findSerial(serial));
  if (run.length < 2) return 'has fewer than two roads';
  if (run.includes(-1)) return `names a missing road (serial ${serials[run.indexOf(-1)]})`;
  return graph.gapIn(run) < 0 ? null : 'has roads that do not join';
}

/** Whether a road of `after` ends at one of the cities that were deleted since `before`. */
export function strandsRoads(before: Graph, after: Graph, deletedCities: readonly number[]): boolean {
  return deletedCities.some((serial) => {
    const city = before.cities.findSerial(serial);
    if (city < 0) return false;
    return adjacencyOf(before)
      .roadsAt(city)
      .some((road) => after.roads.has(road));
  });
}

export function hasStrandedRoads({ cities, roads, registry: { ends } }: Graph): boolean {
  const hasGaps = cities.count < cities.slotCount;
  for (let arc = 0, arcCount = 2 * roads.slotCount; arc < arcCount; arc++)
    if ((hasGaps ? !cities.has(ends[arc]) : ends[arc] < 0) && roads.has(arc >> 1)) return true;
  return false;
}

/** Finds the faults of a table that no constraint covers, in a graph that is being loaded from it. */
export class IdentityCheck {
  /** Null once an id has not been above the one before. Ids that count up cannot repeat, and need no look-up. */
  private lastId: string | null = '';

  constructor(
    private readonly graph: Graph,
    private readonly table: 'cities' | 'roads' | 'restrictions',
  ) {}

  note(ids: readonly string[]): void {
    let last = this.lastId;
    for (let index = 0; last !== null && index < ids.length; index++) {
      const id = ids[index];
      last = id.length > last.length || (id.length === last.length && id > last) ? id : null;
    }
    this.lastId = last;
  }

  async finish(): Promise<void> {
    const { graph, table } = this;
    const elements = table === 'restrictions' ? graph.restrictions.elements : graph[table];
    const last = elements.count === 0 ? 0 : elements.serial(elements.count - 1);
    // An insert would overwrite that row.
    if (last >= graph.nextSerial) {
      const problem = `wayline_${table} has the serial ${last}, which has not been given out`;
      throw new Damage(graph.name, problem, 'raise next_serial in wayline_graphs above it');
    }
    if (this.lastId !== null) return;
    for (let slot = 0; slot < elements.count; slot++) {
      const id = elements.id(slot);
      if (elements.find(id) !== slot)
        throw new Damage(graph.name, `two ${table} have the id ${quote(id)}`, `change one in wayline_${table}`);
      if ((slot + 1) % SLOTS_PER_TURN === 0) await nextTurn();
    }
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { Engine } from '../engine/engine.js';
import {
  Catalog,
  type CityData,
  DEFAULT_GRAPH,
  insertCities,
  insertRoads,
  type RoadData,
  Transaction,
} from '../engine/graphs.js';

const [WIDTH, HEIGHT] = [24, 256];
const ROUNDS = 8;
const QUIET_MS = 250;

/** The grid has few batches of roads, so a scan is repeated. */
const AGAIN = 'FOR k IN range(1, 15) MATCH';

/** Between them they pass through each parser, each operator and the common searches. */
const EXERCISES = [
  `${AGAIN} ()-[r]->() WHERE r.length >= 90 * k AND r.fee < 9 RETURN count(*), sum(r.length), min(r.length), max(r.fee)`,
  `${AGAIN} ()-[r]->() WHERE r.length > 70 * $n RETURN count(*), sum(r.length)`,
  `${AGAIN} ()-[r]->() WHERE r.length > $n RETURN r.fee, count(r), avg(r.length)`,
  `${AGAIN} (s)-[r:Road]->(t) WHERE r.length <= 90 * $n RETURN s._id, r.length AS size ORDER BY size LIMIT 5`,
  `${AGAIN} ()-[r]->() WHERE r.length < 90 * $n RETURN r.length ORDER BY r.length DESC LIMIT 5`,
  'FOR s IN City FOR t, r IN OUTBOUND s Road FILTER r.length < 90 * @n SORT r.length DESC LIMIT 5 RETURN r.length',
  'MATCH (s)-[r]->(t) WHERE r._id = $road RETURN s._id, t._id',
  'MATCH p = ANY CHEAPEST (s {_id: $from})-[r COST r.length]->+(t {_id: $to}) RETURN path_cost(p), path_length(p)',
  `FOR k IN range(1, 4) MATCH p = ANY CHEAPEST (s {_id: $from})-[r COST r.length * (2 - 1.0 / $n) + r.fee * k / 7.0]->+
     (t {_id: $to}) RETURN path_cost(p)`,
  `FOR k IN range(1, 4) MATCH p = ANY CHEAPEST (s {_id: $from})-[r COST r.length + r.fee * ($n + k / 8.0)]->+
     (t {_id: $to}) RETURN path_cost(p)`,
  'MATCH p = ANY CHEAPEST (s {_id: $from})-[r COST r.length]->*(t) RETURN max(path_cost(p)), count(*)',
  'MATCH p = ANY CHEAPEST (s {_id: $from})-[r COST r.length]->*(t) RETURN max(path_length(p))',
  'MATCH p = ANY CHEAPEST (s)-[r COST r.length]->*(t {_id: $to}) WHERE s._id IN $many RETURN sum(path_cost(p))',
  'MATCH p = ANY CHEAPEST (s {_id: $from})-[r COST r.length]->*(t) WHERE t.isRare RETURN path_cost(p) AS c ORDER BY c LIMIT 5',
  'MATCH (s {_id: $from})-[*WSHORTEST (r, n | r.length) c]->(t) WHERE c < 9000 RETURN count(t)',
  'MATCH (s {_id: $from})-[*]->(t) WHERE t <> s RETURN count(DISTINCT t)',
  'MATCH (s {_id: $from})<-[*..30]-(t) WITH DISTINCT t RETURN count(*)',
  'FOR t IN 1..30 OUTBOUND @from Road RETURN DISTINCT t._key',
  'FOR t IN 1..30 INBOUND @from Road OPTIONS {order: "bfs"} RETURN DISTINCT t._id',
  `MATCH p = ANY CHEAPEST WALK (s {_id: $from})-[q COST q.length]->*(stop WHERE stop.isRare)-[r COST r.length]->*
     (t {_id: $to}) RETURN path_cost(p)`,
  'MATCH p = ANY CHEAPEST WALK (s {_id: $from})-[q COST 2 * q.length]->{2}()-[r COST r.length]->*(t {_id: $to}) RETURN path_cost(p)',
  `MATCH p = ANY CHEAPEST WALK (s {_id: $from})(()-[q COST q.length]->() WHERE q.fee = 0)*()-[r COST r.length]->{0,2}
     (t {_id: $to}) RETURN path_cost(p)`,
];

/**
 * V8 compiles a function to fast code only once it has run for a while, so the first questions of each kind take
 * several times as long as later ones. This spends that time on a made-up graph, while the server has nothing to do.
 */
export class WarmUp {
  private readonly engine = new Engine();
  private readonly stopped = new AbortController();
  private busyAt = performance.now();

  /** `isBusy` tells of work that has not ended yet. */
  constructor(private readonly isBusy: () => boolean = () => false) {}

  /** Holds the exercises back for a while. */
  noteWork(): void {
    this.busyAt = performance.now();
  }

  /** Resolves with the number of exercises answered. */
  async run(rounds = ROUNDS): Promise<number> {
    const { engine } = this;
    let answered = 0;
    try {
      await this.quiet();
      const catalog = await this.streetGrid();
      await engine.prepare(catalog, { cost: 'length' }, engine.startRun());
      for (let round = 0; round < rounds; round++) {
        for (const query of EXERCISES) {
          await this.quiet();
          await engine.table(catalog, { query, parameters: parametersOf(round) }, engine.startRun());
          answered++;
        }
      }
    } catch (error) {
      if (!this.stopped.signal.aborted) throw error;
    } finally {
      await engine.close();
    }
    return answered;
  }

  stop(): Promise<void> {
    this.stopped.abort();
    return this.engine.close();
  }

  private async quiet(): Promise<void> {
    do {
      await sleep(Math.max(0, this.busyAt + QUIET_MS - performance.now()), undefined, this.stopped);
      if (this.isBusy()) this.noteWork();
    } while (performance.now() < this.busyAt + QUIET_MS);
  }

  private async streetGrid(): Promise<Catalog> {
    const slots = Array.from({ length: WIDTH * HEIGHT }, (_, slot) => slot);
    const cities = slots.map((slot): CityData => ({ id: `c${slot}`, properties: { isRare: slot % 211 === 0 } }));
    const roads = slots
      .flatMap((slot) => [[slot, slot + 1], ...(slot % 3 === 0 ? [[slot, slot + WIDTH]] : [])])
      .filter(([, next]) => next < slots.length)
      .flatMap((ends) => [ends, ends.toReversed()])
      .map(([from, to], i): RoadData => {
        const properties = { length: 100 + ((from * to) % 887), fee: i % 23 === 0 ? 50 : 0 };
        return { id: `r${i}`, from: `c${from}`, to: `c${to}`, properties };
      });
    const transaction = new Transaction(Catalog.empty());
    try {
      await this.engine.answer(this.engine.startRun(), function* () {
        yield* insertCities(transaction.draft(DEFAULT_GRAPH), cities, 'ERROR');
        yield* insertRoads(transaction.draft(DEFAULT_GRAPH), roads, 'ERROR');
      });
      return Catalog.empty().with(transaction.changedGraphs(), 1);
    } finally {
      transaction.close();
    }
  }
}

function parametersOf(round: number): Record<string, unknown> {
  const city = (index: number): string => `c${(index * 7919) % (WIDTH * HEIGHT)}`;
  const many = Array.from({ length: 500 }, (_, index) => city(round + index));
  return { n: 3 + round, road: `r${round}`, from: city(2 * round), to: city(2 * round + 1), many };
}

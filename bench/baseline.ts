import type { Graph } from '../engine/graphs.js';

/** Two cities, by slot. */
export type Pair = readonly [source: number, target: number];

/** The yardstick, and the judge of every answer. It shares no search code with the engine. */
export class Baseline {
  readonly size: number;
  readonly first: Int32Array;
  readonly head: Int32Array;
  readonly weight: Float64Array;
  private readonly cost: Float64Array;
  private readonly parent: Int32Array;
  private readonly stamp: Int32Array;
  private readonly heapKey: Float64Array;
  private readonly heapCity: Int32Array;
  private generation = 0;

  /** Roads without the property are left out. */
  constructor(graph: Graph, property: string, isReversed = false) {
    const tailOf = (road: number): number => (isReversed ? graph.roadTo(road) : graph.roadFrom(road));
    this.size = graph.cities.slotCount;
    const eachRoad = (visit: (road: number, weight: number) => void): void => {
      for (let road = 0; road < graph.roads.slotCount; road++) {
        const weight = graph.roads.value(road, property);
        if (typeof weight === 'number') visit(road, weight);
      }
    };
    this.first = new Int32Array(this.size + 1);
    eachRoad((road) => this.first[tailOf(road) + 1]++);
    for (let city = 0; city < this.size; city++) this.first[city + 1] += this.first[city];
    const [next, roadCount] = [this.first.slice(), this.first[this.size]];
    this.head = new Int32Array(roadCount);
    this.weight = new Float64Array(roadCount);
    eachRoad((road, weight) => {
      const position = next[tailOf(road)]++;
      this.head[position] = isReversed ? graph.roadFrom(road) : graph.roadTo(road);
      this.weight[position] = weight;
    });
    this.cost = new Float64Array(this.size);
    this.parent = new Int32Array(this.size);
    this.stamp = new Int32Array(this.size);
    this.heapKey = new Float64Array(roadCount + 1);
    this.heapCity = new Int32Array(roadCount + 1);
  }

  /** A plain one-way Dijkstra on typed arrays with a 4-ary heap, which stops at the target. */
  route([source, target]: Pair, weight: Float64Array = this.weight): { cost: number; cities: number[] } {
    const { first, head, cost, parent, stamp, heapKey, heapCity } = this;
    const generation = ++this.generation;
    [cost[source], parent[source], stamp[source], heapKey[0], heapCity[0]] = [0, -1, generation, 0, source];
    for (let size = 1; size > 0 && heapCity[0] !== target; ) {
      const city = heapCity[0];
      const costHere = heapKey[0];
      size--;
      let hole = 0;
      for (let child = 1; child < size; child = 4 * hole + 1) {
        let least = child;
        for (let other = child + 1; other < child + 4 && other < size; other++)
          if (heapKey[other] < heapKey[least]) least = other;
        if (heapKey[least] >= heapKey[size]) break;
        heapKey[hole] = heapKey[least];
        heapCity[hole] = heapCity[least];
        hole = least;
      }
      heapKey[hole] = heapKey[size];
      heapCity[hole] = heapCity[size];
      if (costHere > cost[city]) continue;
      for (let position = first[city]; position < first[city + 1]; position++) {
        const next = head[position];
        const costThere = costHere + weight[position];
        if (costThere >= (stamp[next] === generation ? cost[next] : Infinity)) continue;
        stamp[next] = generation;
        cost[next] = costThere;
        parent[next] = city;
        for (hole = size++; hole > 0 && heapKey[(hole - 1) >> 2] > costThere; hole = (hole - 1) >> 2) {
          heapKey[hole] = heapKey[(hole - 1) >> 2];
          heapCity[hole] = heapCity[(hole - 1) >> 2];
        }
        heapKey[hole] = costThere;
        heapCity[hole] = next;
      }
    }
    const cities: number[] = [];
    for (let city = target; city >= 0 && stamp[city] === generation; city = parent[city]) cities.push(city);
    return { cost: this.costTo(target), cities: cities.reverse() };
  }

  /** After a search for the target -1, this is final for every city. */
  costTo(city: number): number {
    return this.stamp[city] === this.generation ? this.cost[city] : Infinity;
  }

  /** The cost to every city. */
  costsFrom(source: number, weight: Float64Array = this.weight): Float64Array {
    this.route([source, -1], weight);
    return this.cost.map((_, city) => this.costTo(city));
  }

  /** Other weights for the same roads. */
  weigh(weightOf: (tail: number, head: number, weight: number) => number): Float64Array {
    const weights = new Float64Array(this.weight.length);
    for (let city = 0; city < this.size; city++) {
      for (let position = this.first[city]; position < this.first[city + 1]; position++)
        weights[position] = weightOf(city, this.head[position], this.weight[position]);
    }
    return weights;
  }

  /** Bellman and Ford, one round for each hop. */
  costWithinHops([source, target]: Pair, maxHops: number): number {
    const { first, head, weight } = this;
    const cost = new Float64Array(this.size).fill(Infinity);
    const queuedIn = new Int32Array(this.size);
    cost[source] = 0;
    let improved = [source];
    for (let round = 1; round <= maxHops; round++) {
      const [cities, costs] = [improved, improved.map((city) => cost[city])];
      improved = [];
      for (const [index, city] of cities.entries()) {
        for (let position = first[city]; position < first[city + 1]; position++) {
          const next = head[position];
          if (costs[index] + weight[position] >= Math.min(cost[next], cost[target])) continue;
          cost[next] = costs[index] + weight[position];
          if (queuedIn[next] !== round) improved.push(next);
          queuedIn[next] = round;
        }
      }
    }
    return cost[target];
  }

  /** One line for each road: from, to, weight. */
  *edgeList(): Generator<string> {
    for (let city = 0; city < this.size; city++) {
      let lines = '';
      for (let position = this.first[city]; position < this.first[city + 1]; position++)
        lines += `${city} ${this.head[position]} ${this.weight[position]}\n`;
      yield lines;
    }
  }
}

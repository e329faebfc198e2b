import { withCapacity } from '../runtime/arrays.js';
import type { Workspace } from '../runtime/workspace.js';
import { FREE } from './turns.js';

const BYTES_PER_NODE = 48;
/** Up to here, growing in fewer steps saves more than the unused room costs. */
const QUICK_GROWTH = 1 << 18;

/** A place in an automaton, a city and a state for turns, numbered as they are met, each with the best way to it so far. */
export class ProductNodes {
  count = 0;
  place: Int32Array = new Int32Array(0);
  city: Int32Array = new Int32Array(0);
  turn: Int32Array = new Int32Array(0);
  cost: Float64Array = new Float64Array(0);
  /** The node before, the index of its transition, and the arc taken or -1. */
  parent: Int32Array = new Int32Array(0);
  transition: Int32Array = new Int32Array(0);
  arc: Int32Array = new Int32Array(0);
  /** Free for the search, and 0 at first. */
  length: Int32Array = new Int32Array(0);
  status: Uint8Array = new Uint8Array(0);
  /** Open addressing; a node plus one. */
  private cells = new Int32Array(2);
  private shift = 31;

  constructor(private readonly space: Workspace) {}

  /** -1 if it has not been met. */
  find(place: number, city: number): number {
    return this.cells[this.cellOf(place, city, FREE)] - 1;
  }

  /** A new node costs Infinity. */
  findOrAdd(place: number, city: number, turn = FREE): number {
    if (this.count === this.city.length) this.grow();
    const cell = this.cellOf(place, city, turn);
    if (this.cells[cell] !== 0) return this.cells[cell] - 1;
    const node = this.count++;
    this.cells[cell] = node + 1;
    this.place[node] = place;
    this.city[node] = city;
    this.turn[node] = turn;
    this.cost[node] = Infinity;
    return node;
  }

  private cellOf(place: number, city: number, turn: number): number {
    const { cells } = this;
    for (
      let cell = Math.imul((turn === FREE ? city : turn) + Math.imul(place, 0x85ebca6b), 0x9e3779b1) >>> this.shift;
      ;
      cell = (cell + 1) & (cells.length - 1)
    ) {
      const node = cells[cell] - 1;
      if (node < 0 || (this.city[node] === city && this.place[node] === place && this.turn[node] === turn)) return cell;
    }
  }

  private grow(): void {
    const capacity = Math.max(64, (this.count < QUICK_GROWTH ? 4 : 2) * this.count);
    this.space.charge((capacity - this.count) * BYTES_PER_NODE);
    this.place = withCapacity(this.place, capacity);
    this.city = withCapacity(this.city, capacity);
    this.turn = withCapacity(this.turn, capacity);
    this.cost = withCapacity(this.cost, capacity);
    this.parent = withCapacity(this.parent, capacity);
    this.transition = withCapacity(this.transition, capacity);
    this.arc = withCapacity(this.arc, capacity);
    this.length = withCapacity(this.length, capacity);
    this.status = withCapacity(this.status, capacity);
    this.cells = new Int32Array(2 * capacity);
    this.shift = Math.clz32(this.cells.length) + 1;
    for (let node = 0; node < this.count; node++)
      this.cells[this.cellOf(this.place[node], this.city[node], this.turn[node])] = node + 1;
  }
}

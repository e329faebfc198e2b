import { ownCopy } from '../../engine/model.js';
import type { Budget } from '../input/budget.js';
import type { IdChoice } from './ids.js';

const ALIAS_BYTES = 128;

/** What a file's roads call its cities, where that is not their id: a place in the list, or the format's own id. */
export class CityNames {
  /** The place of the city that is being read. Bad rows count too. */
  index = -1;
  private readonly aliases = new Map<string, string>();

  constructor(
    private readonly indexes: IdChoice['indexes'],
    private readonly hasRoads: boolean,
    private readonly budget: Budget,
  ) {}

  /** Returns the city's id. */
  add(id: string | undefined, formatId: string | undefined): string | undefined {
    if (this.indexes === 'as ids') return String(this.index);
    const alias = this.indexes === undefined ? formatId : String(this.index);
    if (this.hasRoads && id !== undefined && alias !== undefined && alias !== id) {
      this.budget.heap.take(ALIAS_BYTES + 2 * (alias.length + id.length));
      this.aliases.set(ownCopy(alias), ownCopy(id));
    }
    return id;
  }

  resolve(name: string): string {
    return this.aliases.size === 0 ? name : (this.aliases.get(name) ?? name);
  }
}

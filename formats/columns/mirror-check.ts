import { ownCopy } from '../../engine/model.js';
import { columnNames } from './headers.js';
import type { Header, RowSource } from './rows.js';

export const ONE_WAY_SPELLINGS = ['oneway', 'isoneway', 'onewayfl'];
const LENGTH_SPELLINGS = ['length', 'distance', 'km'];
const MAX_VALUES = 100;

function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) ^ (hash >>> 13);
}

/**
 * Tells whether a file lists its two-way roads once or both ways, without keeping them: each adds its hash and takes
 * away that of the road back, so mirrored ones cancel out. Two streets between the same corners differ in length.
 */
export class MirrorCheck {
  /** By the value of the one-way column. */
  private readonly sums = new Map<string, number>();
  private readonly columns = new WeakMap<Header, readonly number[]>();

  add(header: Header, cells: readonly unknown[], from: string, to: string, source: RowSource): void {
    const [oneWay, length] = this.columnsOf(header);
    if (from === to || (oneWay < 0 && source.header !== undefined && !source.isCalledUndirected)) return;
    const textOf = (cell: unknown): string => (typeof cell === 'object' ? '' : String(cell ?? ''));
    const [value, measure] = [textOf(cells[oneWay]).slice(0, 40), Number(textOf(cells[length])).toPrecision(6)];
    if (!this.sums.has(value) && this.sums.size >= MAX_VALUES) return;
    const step = hashOf(`${from}\0${to}\0${measure}`) - hashOf(`${to}\0${from}\0${measure}`);
    this.sums.set(this.sums.has(value) ? value : ownCopy(value), ((this.sums.get(value) ?? 0) + step) | 0);
  }

  listsBothWays(isTwoWay: (value: string) => boolean): boolean {
    const sums = [...this.sums].filter(([value]) => isTwoWay(value)).map(([, sum]) => sum);
    return sums.length > 0 && sums.reduce((total, sum) => (total + sum) | 0) === 0;
  }

  private columnsOf(header: Header): readonly number[] {
    let found = this.columns.get(header);
    if (found === undefined) {
      const names = columnNames(header.names);
      found = [ONE_WAY_SPELLINGS, LENGTH_SPELLINGS].map((wanted) =>
        names.findIndex(({ spelling }) => wanted.includes(spelling)),
      );
      this.columns.set(header, found);
    }
    return found;
  }
}

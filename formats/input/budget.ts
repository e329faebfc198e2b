import { HEAP_MEGABYTES, HeapMeter, RAISE_HEAP, shareOfHeap, WaylineError } from '../../engine/model.js';

/** As many as a spreadsheet has. */
export const MAX_COLUMNS = 16_384;
const MAX_DEPTH = 1000;

const BY_HEAP = { characters: shareOfHeap(1 / 32, 64) * 2 ** 20, values: 1000 * HEAP_MEGABYTES };
/** A record is parsed and stored without a pause, which queries beside an upload have to wait for. */
const BY_TIME: typeof BY_HEAP = { characters: 4 * 2 ** 20, values: 200_000 };

/** What a reader may hold of one file. A record is what it must have whole: a row, an item, an element, a statement. */
export class Budget {
  readonly most: typeof BY_HEAP;
  readonly heap: HeapMeter;

  constructor(
    private readonly file: string,
    isUpload: boolean,
  ) {
    const least = (unit: keyof typeof BY_HEAP): number => Math.min(BY_HEAP[unit], isUpload ? BY_TIME[unit] : Infinity);
    this.most = { characters: least('characters'), values: least('values') };
    this.heap = new HeapMeter('The import would not fit in memory', 'Import less');
  }

  check(unit: keyof typeof BY_HEAP, count: number, record: string, line?: number): void {
    const most = this.most[unit];
    if (count <= most) return;
    const remedy = most < BY_HEAP[unit] ? ', or use wayline import' : most < 64 * 2 ** 20 ? `, or ${RAISE_HEAP}` : '';
    throw this.refusal(`${record} has more than ${most} ${unit}. Split it${remedy}.`, line);
  }

  checkColumns(count: number, record: string, line?: number): void {
    if (count > MAX_COLUMNS)
      throw this.refusal(`${record} has more than ${MAX_COLUMNS} columns or keys. Leave some out.`, line);
  }

  checkDepth(depth: number, line?: number): void {
    if (depth > MAX_DEPTH) throw this.refusal(`it is nested more than ${MAX_DEPTH} deep. Flatten it.`, line);
  }

  private refusal(problem: string, line: number | undefined): WaylineError {
    return new WaylineError('LIMIT_EXCEEDED', `${this.file}${line === undefined ? '' : `, line ${line}`}: ${problem}`);
  }
}

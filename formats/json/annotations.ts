import { ownCopy } from '../../engine/model.js';
import type { Annotation } from '../annotations.js';
import type { Budget } from '../input/budget.js';
import { eachPaced } from '../input/pace.js';
import { addNote, BadRow, type FileSummary, type Sink } from '../records.js';
import { checkLine, parseLine } from './text.js';
import { idIn, objectIn } from './values.js';

const ENTRY_BYTES = 128;

/** Whether it is a credit or a restriction. With any further key it is a city or road that has a `type`. */
export function isAnnotation(item: Record<string, unknown>): boolean {
  const hasOnly = (...names: string[]): boolean => Object.keys(item).every((key) => names.includes(key));
  if (item.type === 'credit') return 'text' in item && hasOnly('type', 'text');
  return item.type === 'restriction' && 'roads' in item && hasOnly('type', 'id', 'roads');
}

/** Holds a file's annotations until the roads of all files are there, which spares reading it once more. */
export class PendingAnnotations {
  private readonly entries: { readonly json: string; readonly line: number }[] = [];

  constructor(
    private readonly budget: Budget,
    private readonly summary: FileSummary,
  ) {}

  /** `json` is one annotation, or a list of them. */
  keep(json: string, line: number): void {
    checkLine(json, line, this.budget);
    this.budget.heap.take(ENTRY_BYTES + 2 * json.length);
    this.entries.push({ json: ownCopy(json), line });
  }

  async addTo(sink: Sink): Promise<void> {
    let count = 0;
    const add = (item: unknown): void => {
      if (addAnnotation(item, sink) === 'restriction') count++;
    };
    await eachPaced(this.entries.splice(0), ({ json, line }) =>
      sink.row(line, () => {
        for (const item of [parseLine(json)].flat()) sink.row(line, () => add(item));
      }),
    );
    if (count > 0) addNote(this.summary, `It has ${count.toLocaleString('en')} restriction${count === 1 ? '' : 's'}.`);
  }
}

function addAnnotation(value: unknown, sink: Sink): Annotation['type'] {
  const item = objectIn(value, 'item');
  if (!isAnnotation(item)) throw new BadRow('is not a credit or a restriction', 'item', item);
  const { type, text, id, roads } = item;
  if (type === 'credit') {
    if (typeof text !== 'string') throw new BadRow('is not text', 'text', text);
    sink.addCredit(text);
    return 'credit';
  }
  if (!Array.isArray(roads)) throw new BadRow('are not a list of ids', 'roads', roads);
  sink.addRestriction({
    id: id === undefined || id === null ? undefined : idIn(id, 'id'),
    roads: roads.map((road) => idIn(road, 'roads')),
  });
  return 'restriction';
}

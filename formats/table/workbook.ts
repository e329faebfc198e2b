import { posix } from 'node:path';
import { type Archive, notAWorkbook } from '../input/archive.js';
import { type XmlEvent, xmlEvents } from '../input/xml.js';

export interface Sheet {
  readonly name: string;
  readonly path: string;
}

/** What the sheets of a workbook share. */
export interface Workbook {
  readonly archive: Archive;
  readonly sheets: readonly Sheet[];
  readonly texts: readonly string[];
  /** By a cell's style. */
  readonly showsDate: readonly boolean[];
  /** The time of day 0. */
  readonly epoch: number;
}

/** Each sheet that has rows keeps its first ones in memory. */
const MAX_SHEETS = 1000;
/** The ids of the built-in date and time formats, East Asian and Thai ones included. */
const DATE_FORMATS = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];

export function partEvents(archive: Archive, path: string): AsyncGenerator<XmlEvent[]> {
  return xmlEvents(archive.text(path), archive.file.name, archive.file.budget);
}

/** Joins the runs of a cell's text, without their phonetic readings. */
export class RichText {
  private text = '';
  private isPhonetic = false;

  constructor(private readonly archive: Archive) {}

  see({ kind, tag, text }: XmlEvent): void {
    if (tag === 'rPh') this.isPhonetic = kind === 'open';
    if (tag !== 't' || kind !== 'close' || this.isPhonetic) return;
    this.text += text;
    this.archive.file.budget.check('characters', this.text.length, 'a cell');
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const each = async (path: string | undefined, visit: (event: XmlEvent) => void): Promise<void> => {
    if (path !== undefined) for await (const events of partEvents(archive, path)) events.forEach(visit);
  };
  const [byId, byType] = [new Map<string | undefined, string>(), new Map<string | undefined, string>()];
  await each('xl/_rels/workbook.xml.rels', (event) => {
    if (event.kind !== 'open' || event.tag !== 'Relationship') return;
    const { Id, Type = '', Target = '' } = event.attributes;
    const path = posix.resolve('/xl', Target.slice(0, 1024)).slice(1);
    if (!archive.has(path)) return;
    const type = Type.slice(Type.lastIndexOf('/') + 1);
    if (type === 'worksheet') byId.set(Id, path);
    else byType.set(type, path);
  });
  const partOf = (type: string): string | undefined =>
    byType.get(type) ?? [`xl/${type}.xml`].find((path) => archive.has(path));

  const sheets: Sheet[] = [];
  let epoch = Date.UTC(1899, 11, 30);
  await each('xl/workbook.xml', (event) => {
    if (event.kind !== 'open') return;
    const { attributes, tag } = event;
    if (tag === 'workbookPr' && ['1', 'true'].includes(attributes.date1904)) epoch = Date.UTC(1904, 0, 1);
    if (tag !== 'sheet') return;
    const path = byId.get(Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1]);
    if (path !== undefined && sheets.push({ name: attributes.name ?? '', path }) > MAX_SHEETS)
      throw notAWorkbook(archive.file, `it has more than ${MAX_SHEETS} sheets`);
  });

  const texts: string[] = [];
  const rich = new RichText(archive);
  await each(partOf('sharedStrings'), (event) => {
    rich.see(event);
    if (event.kind !== 'close' || event.tag !== 'si') return;
    // A list grows by half at once.
    if (texts.push(rich.take()) % 2 ** 16 === 0) archive.file.budget.heap.take(12 * texts.length);
  });

  const customFormats = new Map<string, boolean>();
  const showsDate: boolean[] = [];
  let isOfCells = false;
  await each(partOf('styles'), (event) => {
    if (event.tag === 'cellXfs') isOfCells = event.kind === 'open';
    if (event.kind !== 'open') return;
    const { numFmtId: id, formatCode = '' } = event.attributes;
    if (event.tag === 'numFmt') customFormats.set(id, isDateFormat(formatCode));
    if (event.tag === 'xf' && isOfCells)
      showsDate.push(
        customFormats.get(id) ?? DATE_FORMATS.some(([low, high]) => Number(id) >= low && Number(id) <= high),
      );
  });
  return { archive, sheets, texts, showsDate, epoch };
}

/** Whether it has only fields of dates and times, apart from literal text, colours and locales. */
function isDateFormat(code: string): boolean {
  const [positive] = code
    .slice(0, 256)
    .replace(/"[^"]*"|[\\_*].|\[\$[^\]]*\]|\[[a-z]{3,}\]|AM\/PM|A\/P|(?<=s)\.0+/gi, '')
    .split(';');
  return /[dmyhs]/i.test(positive) && !/[#0?]|[a-cf-gi-ln-rt-xz]/i.test(positive);
}

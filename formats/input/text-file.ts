import iconv from 'iconv-lite';
import type { FileSummary } from '../records.js';
import type { Budget } from './budget.js';
import { detectEncoding } from './encoding.js';
import { type InputFile, takeUpTo } from './input-file.js';
import { eachPaced } from './pace.js';

const HEAD_CHARACTERS = 2 ** 16;

/** Calls back for each line, numbered from 1. */
export type LineVisitor = (text: string, line: number) => void;

/** A file as text: decoded, without a byte-order mark, and with every line ending in \n. */
export class TextFile {
  /** Its first 64K characters or a little more. */
  head = '';

  private constructor(
    private readonly input: InputFile,
    readonly encoding: string,
  ) {}

  static async open(input: InputFile, encoding: string | undefined): Promise<TextFile> {
    const file = new TextFile(input, await detectEncoding(input, encoding));
    file.head = (await takeUpTo(file.chunks(), HEAD_CHARACTERS)).join('');
    return file;
  }

  get name(): string {
    return this.input.name;
  }

  get budget(): Budget {
    return this.input.budget;
  }

  /** The lines of `head` that are whole. */
  get headLines(): string[] {
    const lines = this.head.split('\n');
    return this.head.length >= HEAD_CHARACTERS && lines.length > 1 ? lines.slice(0, -1) : lines;
  }

  summary(format: string): FileSummary {
    const notes =
      this.encoding === 'windows-1252'
        ? ['It is not UTF-8, and was read as Windows-1252. --encoding names another.']
        : [];
    return {
      file: this.name,
      format: this.input.isGzipped ? `${format}, gzipped` : format,
      encoding: this.encoding,
      columns: [],
      notes,
    };
  }

  /** With its line ends as they are. */
  async *rawChunks(): AsyncGenerator<string> {
    const decoder = iconv.getDecoder(this.encoding as Parameters<typeof iconv.getDecoder>[0]);
    for await (const bytes of this.input.bytes()) yield decoder.write(bytes);
    yield decoder.end() ?? '';
  }

  async *chunks(): AsyncGenerator<string> {
    let endsInReturn = false;
    for await (const decoded of this.rawChunks()) {
      const text = endsInReturn && decoded.startsWith('\n') ? decoded.slice(1) : decoded;
      if (decoded !== '') endsInReturn = decoded.endsWith('\r');
      yield text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
    }
  }

  /** Whole lines, a batch at a time. */
  async *lineBatches(): AsyncGenerator<string[]> {
    let [unfinished, line] = ['', 1];
    for await (const chunk of this.chunks()) {
      const lines = chunk.split('\n');
      lines[0] = unfinished + lines[0];
      this.budget.check('characters', lines[0].length, 'a line', line);
      unfinished = lines.pop() as string;
      line += lines.length;
      yield lines;
    }
    if (unfinished !== '') yield [unfinished];
  }

  async eachLine(visit: LineVisitor): Promise<void> {
    let line = 0;
    for await (const lines of this.lineBatches()) await eachPaced(lines, (text) => visit(text, ++line));
  }
}

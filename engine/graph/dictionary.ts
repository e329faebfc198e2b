/** A few look-ups are quicker without an index. */
const SCANS_BEFORE_INDEX = 8;

/** The distinct texts of one chunk, numbered from 1. Those from a snapshot stay packed until one is read. */
export class Dictionary {
  private index: Map<string | undefined, number> | null = null;
  private scans = 0;

  constructor(
    private content: (string | undefined)[] | Uint8Array = [undefined],
    public length: number = 1,
  ) {}

  at(code: number): string | undefined {
    return this.texts[code];
  }

  /** Adds the text if it is new. */
  codeOf(text: string): number {
    const { texts } = this;
    if (this.index === null && ++this.scans > SCANS_BEFORE_INDEX)
      this.index = new Map(texts.map((each, code) => [each, code]));
    const known = this.index === null ? texts.indexOf(text) : (this.index.get(text) ?? -1);
    if (known >= 0) return known;
    this.index?.set(text, texts.length);
    this.length = texts.push(text);
    return this.length - 1;
  }

  /** Goes with `releaseCode`. */
  replaceByLast(code: number): void {
    const { texts } = this;
    const last = texts[this.length - 1];
    this.index?.set(last, code).delete(texts[code]);
    texts[code] = last;
    texts.length = --this.length;
  }

  /** Gives up the memory that speeds up writing. */
  rest(): void {
    this.index = null;
    this.scans = 0;
  }

  copy(): Dictionary {
    return new Dictionary(this.texts.slice(), this.length);
  }

  /** The characters that `packed` has to encode. */
  get unpackedLength(): number {
    return Array.isArray(this.content) ? this.content.reduce((sum, text) => sum + (text?.length ?? 0), 0) : 0;
  }

  /** What the constructor takes as `content`. JSON keeps every string exactly. */
  packed(): Uint8Array {
    return Array.isArray(this.content) ? new TextEncoder().encode(JSON.stringify(this.content)) : this.content;
  }

  private get texts(): (string | undefined)[] {
    if (Array.isArray(this.content)) return this.content;
    const texts: (string | undefined)[] = JSON.parse(new TextDecoder().decode(this.content));
    texts[0] = undefined;
    this.content = texts;
    return texts;
  }
}

/** Keeps codes dense: if `code` has fallen out of use, it goes to the users of `last`, and the answer is true. */
export function releaseCode(codes: Uint16Array, code: number, last: number): boolean {
  if (code === 0 || codes.includes(code)) return false;
  for (let offset = codes.indexOf(last); offset >= 0; offset = codes.indexOf(last, offset + 1)) codes[offset] = code;
  return true;
}

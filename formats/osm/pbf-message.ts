import { PbfReader } from 'pbf';

const VARINT = 0;
const BYTES = 2;

/** A protobuf message, or a packed list. The library trusts every length and type, so they are checked here. */
export class Message {
  field = 0;
  private readonly reader: PbfReader;

  constructor(bytes: Uint8Array) {
    this.reader = new PbfReader(bytes);
  }

  get isAtEnd(): boolean {
    return this.reader.pos >= this.reader.length;
  }

  /** Moves to the next field, past any value that was not read. */
  next(): boolean {
    const { reader } = this;
    const wasAtEnd = this.isAtEnd;
    this.field = reader.nextField();
    if (reader.pos > reader.length || (this.field === 0 && !this.isAtEnd) || (this.field !== 0 && wasAtEnd))
      throw new Error('a message ends at the wrong place');
    return this.field !== 0;
  }

  unsigned(): number {
    return this.varint(false);
  }

  /** protobuf's int64. */
  signed(): number {
    return this.varint(true);
  }

  /** protobuf's sint64. */
  zigzag(): number {
    const value = this.varint(false);
    return value % 2 === 1 ? (value + 1) / -2 : value / 2;
  }

  bytes(): Uint8Array {
    this.expect(BYTES);
    return this.whole(this.reader.readBytes());
  }

  text(): string {
    const bytes = this.bytes();
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  }

  message(): Message {
    return new Message(this.bytes());
  }

  private varint(isSigned: boolean): number {
    this.expect(VARINT);
    if (this.isAtEnd) throw new Error('a list or a message ends too early');
    const value = this.whole(this.reader.readVarint(isSigned));
    if (!Number.isSafeInteger(value)) throw new Error('a number is too large');
    return value;
  }

  private expect(type: number): void {
    if (this.reader.type !== type) throw new Error(`field ${this.field} has the wrong type`);
  }

  private whole<Value>(value: Value): Value {
    if (this.reader.pos > this.reader.length) throw new Error('a value runs past the end of its message');
    return value;
  }
}

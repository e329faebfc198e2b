// A section is a tree of JSON values and typed arrays. As bytes, it is the length of its outline, the outline in JSON
// with a stand-in for each array, and then the arrays as they lie in memory.

const KINDS = { Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array };
type Kind = keyof typeof KINDS;
const KIND_NAMES = Object.keys(KINDS) as Kind[];

interface StandIn {
  readonly $array?: readonly [kind: Kind, bytes: number, isShared: boolean];
  readonly $number?: string;
}

/** The pieces refer to the section's arrays, and copy none. */
export function* bytesOfSection(section: object): Generator<Uint8Array> {
  const arrays: ArrayBufferView[] = [];
  const outline = Buffer.from(JSON.stringify(outlineOf(section, arrays)));
  yield new Uint8Array(Uint32Array.of(outline.length).buffer);
  yield outline;
  for (const { buffer, byteOffset, byteLength } of arrays) yield new Uint8Array(buffer, byteOffset, byteLength);
}

/** Gives the bytes of a stream in order. */
export interface ByteSource {
  /** `target` is all zeros. */
  fill(target: Uint8Array): Promise<void>;
}

export async function readSection(source: ByteSource): Promise<unknown> {
  const length = new Uint32Array(1);
  await source.fill(new Uint8Array(length.buffer));
  const outline = Buffer.alloc(length[0]);
  await source.fill(outline);
  const buffers: ArrayBufferLike[] = [];
  const section = withArrays(JSON.parse(outline.toString()), buffers);
  for (const buffer of buffers) await source.fill(new Uint8Array(buffer));
  return section;
}

function outlineOf(value: unknown, arrays: ArrayBufferView[]): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) } satisfies StandIn;
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => outlineOf(item, arrays));
  const kind = KIND_NAMES.find((name) => value instanceof KINDS[name]);
  if (kind !== undefined && ArrayBuffer.isView(value)) {
    arrays.push(value);
    return { $array: [kind, value.byteLength, value.buffer instanceof SharedArrayBuffer] } satisfies StandIn;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype)
    throw new TypeError(`A snapshot cannot hold a ${value.constructor.name}.`);
  // A plain object with the same keys would change the original's shape in V8, and slow the searches that read it.
  const outline: Record<string, unknown> = Object.create(null);
  for (const [key, item] of Object.entries(value)) outline[key] = outlineOf(item, arrays);
  return outline;
}

/** Changes the outline in place. The arrays are still to be filled. */
function withArrays(outline: unknown, buffers: ArrayBufferLike[]): unknown {
  if (typeof outline !== 'object' || outline === null) return outline;
  const { $array, $number } = outline as StandIn;
  if ($number !== undefined) return Number($number);
  if ($array !== undefined) {
    const [kind, bytes, isShared] = $array;
    const buffer = isShared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
    buffers.push(buffer);
    return new KINDS[kind](buffer as ArrayBuffer);
  }
  const tree = outline as Record<string, unknown>;
  for (const key in tree) if (typeof tree[key] === 'object') tree[key] = withArrays(tree[key], buffers);
  return tree;
}

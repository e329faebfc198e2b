import { CHUNK_BITS, CHUNK_SIZE } from '../graph/column.js';
import type { Elements } from '../graph/elements.js';
import type { Graph } from '../graph/graph.js';
import { Encoder, type Vector } from './vector.js';
import { gather } from './vector-loops.js';

// The codes of vector.ts. An imported number is boxed, which would slow the loops here severalfold.
const NULL = Infinity;
const UNKNOWN = Number.NaN;

export const holdsElements = ({ type }: Vector): boolean => type === 'city' || type === 'road';

/** One property of a vector's cities or roads. False for a name that no column holds. */
export function readProperties(subject: Vector, name: string, graph: Graph, out: Vector, count: number): boolean {
  const isCity = subject.type === 'city';
  if (name === '_id') out.copyOf(subject, count).type = isCity ? 'cityId' : 'roadId';
  else if (name === '_key') return false;
  else if (!isCity && (name === '_from' || name === '_to'))
    readEnds(subject, name === '_to', graph, out, count).type = 'cityId';
  else readColumn(isCity ? graph.cities : graph.roads, name, subject, new Encoder(out, graph), out.codes, count);
  return true;
}

export function readEnds({ codes }: Vector, isHead: boolean, graph: Graph, out: Vector, count: number): Vector {
  const { ends } = graph.registry;
  out.type = 'city';
  for (let i = 0; i < count; i++) out.codes[i] = codes[i] < NULL ? ends[2 * codes[i] + Number(isHead)] : codes[i];
  return out;
}

/** A function of the elements' labels, which is asked once for each distinct list of them. */
export function readLabels(
  { type, codes }: Vector,
  codeFor: (labels: readonly string[]) => number,
  graph: Graph,
  out: Float64Array,
  count: number,
): void {
  const { roadLabels, roadLabelIndexes } = graph.registry;
  const isCity = type === 'city';
  const known = new Map<number, number>();
  let [lastIndex, code] = [-2, UNKNOWN];
  for (let i = 0; i < count; i++) {
    if (!(codes[i] < NULL)) {
      out[i] = UNKNOWN;
      continue;
    }
    const index = isCity ? graph.labelSetOf(codes[i] | 0) : roadLabelIndexes[codes[i] | 0];
    if (index !== lastIndex) {
      code = known.get(index) ?? codeFor(isCity ? graph.cityLabels(codes[i] | 0) : [roadLabels[index]]);
      known.set(index, code);
      lastIndex = index;
    }
    out[i] = code;
  }
}

function readColumn(
  elements: Elements,
  name: string,
  { codes: slots, isAscending }: Vector,
  encoder: Encoder,
  out: Float64Array,
  count: number,
): void {
  const textCodes = new Map<string, number>();
  const encodeText = (text: string): number => {
    const code = textCodes.get(text) ?? encoder.encode(text);
    textCodes.set(text, code);
    return code;
  };
  // Each turn reads a run of slots that lie in one chunk.
  for (let i = 0; i < count; ) {
    if (!(slots[i] < NULL)) {
      out[i] = slots[i];
      i++;
      continue;
    }
    const index = slots[i] >> CHUNK_BITS;
    const [low, high] = [index * CHUNK_SIZE, (index + 1) * CHUNK_SIZE];
    const chunk = elements.chunk(name, index);
    if (chunk?.kind === 'number' && encoder.admits('number')) {
      const end = isAscending ? firstAtLeast(high, slots, i, count) : endOfRun(low, high, slots, i, count);
      if (isAscending && end - i === CHUNK_SIZE) out.set(chunk.values, i);
      else gather(chunk.values, slots, low, out, i, end);
      if (chunk.count < CHUNK_SIZE) markAbsent(out, i, end);
      i = end;
    } else if (chunk?.kind === 'boolean' && encoder.admits('boolean')) {
      i = readBooleans(chunk.values, low, high, slots, out, i, count);
    } else if (chunk?.kind === 'text') {
      const byCode: number[] = [NULL];
      for (; i < count && slots[i] >= low && slots[i] < high; i++) {
        const code = chunk.codes[(slots[i] | 0) - low];
        byCode[code] ??= encodeText(chunk.dictionary.at(code) as string);
        out[i] = byCode[code];
      }
    } else {
      for (; i < count && slots[i] >= low && slots[i] < high; i++)
        out[i] = chunk === undefined ? NULL : encoder.encode(elements.value(slots[i] | 0, name));
    }
  }
}

function firstAtLeast(bound: number, ascending: Float64Array, from: number, count: number): number {
  let [low, high] = [from, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ascending[middle] < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

function endOfRun(low: number, high: number, slots: Float64Array, from: number, count: number): number {
  let i = from;
  while (i < count && slots[i] >= low && slots[i] < high) i++;
  return i;
}

function markAbsent(out: Float64Array, from: number, end: number): void {
  for (let i = from; i < end; i++) if (Number.isNaN(out[i])) out[i] = NULL;
}

function readBooleans(
  values: Uint8Array,
  low: number,
  high: number,
  slots: Float64Array,
  out: Float64Array,
  from: number,
  count: number,
): number {
  let i = from;
  for (; i < count && slots[i] >= low && slots[i] < high; i++) {
    const value = values[(slots[i] | 0) - low];
    out[i] = value > 1 ? NULL : value;
  }
  return i;
}

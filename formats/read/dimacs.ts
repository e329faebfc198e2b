import { fileError } from '../file-error.js';
import type { TextFile } from '../input/text-file.js';
import type { ImportOptions } from '../options.js';
import { BadRow, type Part, type Sink } from '../records.js';

const MICRODEGREES = 1e6;
/** More than any kind of line has. */
const MAX_WORDS = 100;

export function looksLikeDimacs(file: TextFile): boolean {
  const lines = file.headLines.filter((text) => text.trim() !== '');
  return (
    lines.every((text) => /^\s*[cpav](?:\s|$)/.test(text)) &&
    lines.some((text) => /^\s*(?:p\s+(?:sp|aux)\s|[av](?:\s+-?\d+){3}\s*$)/.test(text))
  );
}

/** The 9th DIMACS challenge's `.gr` (arcs) and `.co` (coordinates). */
export async function dimacsPart(file: TextFile, options: ImportOptions): Promise<Part> {
  if (!/^[^\S\n]*(?:v|p\s+aux)\s/m.test(file.head)) {
    const weight = options.weightProperty ?? 'distance';
    const summary = {
      ...file.summary('DIMACS arcs'),
      columns: [{ header: 'weight', use: `property ${weight}`, type: 'number' }],
    };
    const readRoads = (sink: Sink): Promise<void> =>
      eachEntry(file, 'a', sink, (from, to, value) => {
        sink.addRoad({
          from: { id: from, column: 'from' },
          to: { id: to, column: 'to' },
          properties: { [weight]: numberIn(value, 'weight') },
        });
      });
    return { summary, readRoads };
  }
  let isGeographic = true;
  await file.eachLine((text) => {
    const [kind, , x, y] = text.trim().split(/\s+/, 4);
    if (kind === 'v' && (Math.abs(Number(x)) > 180 * MICRODEGREES || Math.abs(Number(y)) > 90 * MICRODEGREES))
      isGeographic = false;
  });
  const names = isGeographic ? ['longitude', 'latitude'] : ['x', 'y'];
  const columns = ['x', 'y'].map((header, index) => ({ header, use: `property ${names[index]}`, type: 'number' }));
  const readCities = (sink: Sink): Promise<void> =>
    eachEntry(file, 'v', sink, (id, first, second) => {
      const [x, y] = [numberIn(first, 'x'), numberIn(second, 'y')];
      sink.addCity({
        id,
        properties: isGeographic ? { latitude: y / MICRODEGREES, longitude: x / MICRODEGREES } : { x, y },
      });
    });
  return { summary: { ...file.summary('DIMACS coordinates'), columns }, readCities };
}

function numberIn(text: string, column: string): number {
  if (!/^[+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/.test(text)) throw new BadRow('is not a number', column, text);
  return Number(text);
}

async function eachEntry(
  file: TextFile,
  kind: string,
  sink: Sink,
  add: (a: string, b: string, c: string) => void,
): Promise<void> {
  let announced: number | undefined;
  let count = 0;
  await file.eachLine((text, line) => {
    const words = text.trim().split(/\s+/, MAX_WORDS);
    if (words[0] === '' || words[0] === 'c') return;
    if (words[0] === 'p') {
      announced = Number(words.at(-1));
      return;
    }
    count++;
    sink.row(line, () => {
      if (words[0] !== kind || words.length !== 4)
        throw new BadRow(`should be "${kind}" and three values`, 'line', text);
      add(words[1], words[2], words[3]);
    });
  });
  if (announced !== undefined && count < announced) {
    throw fileError(
      file.name,
      `its "p" line announces ${announced} entries, but it has ${count}. It may be cut short; if not, correct that line.`,
    );
  }
}

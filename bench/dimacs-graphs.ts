import { createWriteStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { gunzipSync } from 'node:zlib';
import { seededRandom } from './measure.js';

export interface DimacsFiles {
  readonly roads: string;
  readonly cities?: string | undefined;
}

/** Lines of three numbers: (from, to, distance) or (id, x, y). */
type Triples = number[][];

/** The lines come in parts, so that only one part need be in memory. */
async function write(folder: string, arcs: Iterable<Triples>, places: Iterable<Triples> | null): Promise<DimacsFiles> {
  const save = async (name: string, kind: string, parts: Iterable<Triples>): Promise<string> => {
    function* lines(): Generator<string> {
      for (const triples of parts) {
        for (let start = 0; start < triples.length; start += 10_000)
          yield triples
            .slice(start, start + 10_000)
            .map(([a, b, c]) => `${kind} ${a} ${b} ${c}\n`)
            .join('');
      }
    }
    await pipeline(lines(), createWriteStream(join(folder, name)));
    return join(folder, name);
  };
  return {
    roads: await save('graph.gr', 'a', arcs),
    cities: places === null ? undefined : await save('graph.co', 'v', places),
  };
}

/** Towns of streets on a jittered grid, joined to their neighbours by a few roads each. */
export function generateRoadLike(folder: string, side = 320, townSide = 16): Promise<DimacsFiles> {
  const random = seededRandom(7);
  const places = Array.from({ length: side * side }, (_, index) => [
    index + 1,
    1000 * (index % side) + random(600),
    1000 * Math.floor(index / side) + random(600),
  ]);
  const arcs: Triples = [];
  const connect = (a: number, b: number): void => {
    const distance = Math.round(Math.hypot(places[a][1] - places[b][1], places[a][2] - places[b][2]));
    arcs.push([a + 1, b + 1, distance], [b + 1, a + 1, distance]);
  };
  const isBuilt = (along: number, across: number, share: number): boolean =>
    (along + 1) % townSide === 0 ? across % (townSide / 2) === 0 : across % 4 === 0 || random(100) < share;
  for (let index = 0; index < places.length; index++) {
    const [x, y] = [index % side, Math.floor(index / side)];
    if (x + 1 < side && isBuilt(x, y, 100)) connect(index, index + 1);
    if (y + 1 < side && isBuilt(y, x, 25)) connect(index, index + side);
  }
  return write(folder, [arcs], [places]);
}

function read(path: string | undefined, kind: string): Triples {
  const bytes = path === undefined ? Buffer.alloc(0) : readFileSync(path);
  const lines = String(path?.endsWith('.gz') ? gunzipSync(bytes) : bytes).split('\n');
  return lines
    .filter((line) => line.startsWith(`${kind} `))
    .map((line) => line.trim().split(/\s+/).slice(1).map(Number));
}

export const readWeights = (path: string): number[] => read(path, 'a').map(([, , weight]) => weight);

const BRIDGES = 8;

/** Copies in a row, each joined to the next by eight two-way roads from its last cities to the next one's first. */
export function joinCopies(folder: string, files: DimacsFiles, copies: number): Promise<DimacsFiles> {
  const [arcs, places] = [read(files.roads, 'a'), read(files.cities, 'v')];
  const size = arcs.reduce((highest, [from, to]) => Math.max(highest, from, to), places.length);
  const offsets = Array.from({ length: copies }, (_, copy) => copy * size);
  const bridges = offsets.slice(1).flatMap((offset) =>
    Array.from({ length: BRIDGES }, (_, index) => [offset - 97 * index, offset + 1 + 97 * index]).flatMap(([a, b]) => [
      [a, b, 1000],
      [b, a, 1000],
    ]),
  );
  function* copiedArcs(): Generator<Triples> {
    for (const offset of offsets) yield arcs.map(([from, to, distance]) => [from + offset, to + offset, distance]);
    yield bridges;
  }
  function* copiedPlaces(): Generator<Triples> {
    for (const offset of offsets) yield places.map(([id, x, y]) => [id + offset, x, y]);
  }
  return write(folder, copiedArcs(), places.length > 0 ? copiedPlaces() : null);
}

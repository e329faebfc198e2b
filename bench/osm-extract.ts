import { appendFileSync, writeFileSync } from 'node:fs';
import { seededRandom } from './measure.js';
import {
  compressed,
  dataBlock,
  headerBlock,
  type MapElements,
  type MapNode,
  type MapRelation,
  type MapWay,
} from './osm-pbf.js';

const BLOCK_DEGREES = 0.002;
const BLOCKS_PER_WAY = 4;
const BENDS = [1, 2, 3];
/** A junction, the bends of its two streets, and the corners of a building. */
const IDS_PER_JUNCTION = 11;

/**
 * Writes a town of `side` by `side` junctions. Its streets bend, a fifth of them are one-way, each block has a building,
 * and about one junction in 50 has a banned turn.
 */
export function generateExtract(file: string, side: number): void {
  const random = seededRandom(1);
  const places = [...Array(side).keys()];
  const nodeId = (x: number, y: number, part = 0): number => (y * side + x) * IDS_PER_JUNCTION + part + 1;
  const wayId = (x: number, y: number, kind: number): number => (y * side + x) * 3 + kind + 1;
  const wayStart = (place: number): number => place - (place % BLOCKS_PER_WAY);

  const nodesAt = (x: number, y: number): MapNode[] => {
    const node = (part: number, east: number, north: number): MapNode => ({
      id: nodeId(x, y, part),
      lon: 10 + (x + east + random(1000) / 20_000) * BLOCK_DEGREES,
      lat: 50 + (y + north + random(1000) / 20_000) * BLOCK_DEGREES,
    });
    const tags = random(500) === 0 ? { place: 'village', name: `Village ${x}-${y}` } : undefined;
    return [
      node(0, 0, 0),
      ...BENDS.map((bend) => node(bend, bend / 4, 0)),
      ...BENDS.map((bend) => node(3 + bend, 0, bend / 4)),
      ...[node(7, 0.3, 0.3), node(8, 0.6, 0.3), node(9, 0.6, 0.6), { ...node(10, 0.3, 0.6), tags }],
    ];
  };
  const street = (x: number, y: number, north: 0 | 1): MapWay[] => {
    const [along, across] = north ? [y, x] : [x, y];
    const blocks = Math.min(BLOCKS_PER_WAY, side - 1 - along);
    if (along !== wayStart(along) || blocks === 0) return [];
    const at = (block: number, part: number): number => nodeId(north ? x : x + block, north ? y + block : y, part);
    const nodes = places
      .slice(0, blocks)
      .flatMap((block) => [at(block, 0), ...BENDS.map((bend) => at(block, 3 * north + bend))]);
    const tags = {
      highway: across % 10 === 0 ? 'primary' : 'residential',
      name: `${north ? 'Avenue' : 'Street'} ${across}`,
      oneway: ['yes', '-1'][random(10)] ?? 'no',
    };
    return [{ id: wayId(x, y, north), nodes: [...nodes, at(blocks, 0)], tags }];
  };
  const waysAt = (x: number, y: number): MapWay[] => [
    ...street(x, y, 0),
    ...street(x, y, 1),
    { id: wayId(x, y, 2), nodes: [7, 8, 9, 10, 7].map((part) => nodeId(x, y, part)), tags: { building: 'yes' } },
  ];
  const relationsAt = (x: number, y: number): MapRelation[] => {
    if (x === 0 || x !== wayStart(x) || y !== wayStart(y) || y === side - 1 || random(3) > 0) return [];
    const members: MapRelation['members'] = [
      ['way', wayId(x - BLOCKS_PER_WAY, y, 0), 'from'],
      ['node', nodeId(x, y), 'via'],
      ['way', wayId(x, y, 1), 'to'],
    ];
    return [{ id: nodeId(x, y), members, tags: { type: 'restriction', restriction: 'no_left_turn' } }];
  };

  writeFileSync(file, compressed('OSMHeader', headerBlock()));
  const append = (elements: MapElements): void => appendFileSync(file, compressed('OSMData', dataBlock(elements)));
  for (const y of places) append({ nodes: places.flatMap((x) => nodesAt(x, y)) });
  for (const y of places) append({ ways: places.flatMap((x) => waysAt(x, y)) });
  for (const y of places) append({ relations: places.flatMap((x) => relationsAt(x, y)) });
}

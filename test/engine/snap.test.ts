import fc from 'fast-check';
import { expect, test } from 'vitest';
import { courseOf } from '../../engine/geo/course.js';
import { roadTreesOf } from '../../engine/geo/road-index.js';
import { snap } from '../../engine/geo/snap.js';
import { Transaction } from '../../engine/graph/catalog.js';
import { shapeOf } from '../../engine/graph/shapes.js';
import { finish } from '../../engine/runtime/task.js';
import { along, lineString, linesIn, mapOf, metres, regions, segmentsOf, streets } from '../support/geometry.js';
import { runs } from '../support/graphs.js';

const snapped = (graph, point, radius = Infinity, mayUse = (_road) => true) =>
  finish(snap(graph, point, radius, mayUse));
const placeOf = (graph, { road, at }) => courseOf(graph, 2 * road, at, 1)[0];

/** Samples each segment, and then ever more finely around its best sample. */
function metresToLine(line, point) {
  const nearest = segmentsOf(line).map(([a, b]) => {
    let best = { share: 0.5, away: Infinity };
    for (let step = 1 / 64, reach = 32; step > 1e-13; step /= 4, reach = 4) {
      const middle = best.share;
      for (let i = -reach; i <= reach; i++) {
        const share = Math.max(0, Math.min(1, middle + i * step));
        const away = metres(along(a, b, share), point);
        if (away < best.away) best = { share, away };
      }
    }
    return best.away;
  });
  return Math.min(...nearest);
}

function checkSnap(graph, point, radius = Infinity, mayUse = (_road) => true) {
  const roads = Array.from({ length: graph.roads.slotCount }, (_, road) => road).filter(
    (road) => graph.roads.has(road) && mayUse(road) && !graph.roads.value(road, 'cut_off') && shapeOf(graph, road),
  );
  const least = Math.min(...roads.map((road) => metresToLine(shapeOf(graph, road), point)));
  const places = snapped(graph, point, radius, mayUse);
  if (Math.abs(least - radius) < 0.01) return;
  expect(places.length > 0).toBe(least < radius);
  if (places.length === 0) return;
  const place = placeOf(graph, places[0]);
  expect(Math.abs(metres(place, point) - least)).toBeLessThan(0.005 + 1e-8 * least);
  for (const other of places) expect(metres(placeOf(graph, other), place)).toBeLessThan(0.005);
  const listed = places.map(({ road }) => road);
  const isOver = (road) => metresToLine(shapeOf(graph, road), place) < 1e-4;
  expect(listed).toEqual(roads.filter((road) => listed.includes(road) || isOver(road)));
}

test('a point moves to the nearest place, on every road over it', async () => {
  const cases = regions.chain((position) =>
    fc.tuple(
      linesIn(position, 8),
      fc.oneof(
        position,
        regions.chain((elsewhere) => elsewhere),
      ),
      fc.constantFrom(0, 100, 10_000, 1e6, 1e9, Infinity),
      fc.nat(7),
    ),
  );
  await fc.assert(
    fc.asyncProperty(cases, async ([lines, point, radius, closed]) => {
      const { graph } = await mapOf([...lines, [point, point]], (road) => ({ cut_off: road === lines.length }));
      checkSnap(graph, point, radius, (road) => road % 8 !== closed);
    }),
    runs(300),
  );
});

test('a junction is exactly at the ends of its roads, and a share is one of length', async () => {
  const bend = [
    [0, 0],
    [0.003, 0],
    [0.003, 0.001],
  ];
  const { graph } = await mapOf([
    bend,
    bend.toReversed(),
    [
      [-0.001, 0.001],
      [0, 0],
    ],
  ]);
  expect(snapped(graph, [-0.001, -0.002])).toEqual([
    { road: 0, at: 0 },
    { road: 1, at: 1 },
    { road: 2, at: 1 },
  ]);
  expect(snapped(graph, [0.001, 0], 0)).toEqual([
    { road: 0, at: expect.closeTo(0.25, 9) },
    { road: 1, at: expect.closeTo(0.75, 9) },
  ]);
});

test('every version is answered as it is, in any order, also around withdrawn drafts', async () => {
  const position = fc.tuple(fc.nat(20), fc.nat(20)).map((pair) => pair.map((n) => n / 1000));
  const write = fc.record({
    kind: fc.constantFrom('insert', 'delete', 'reshape', 'move', 'unplace', 'cost'),
    slot: fc.nat(),
    place: position,
    isKept: fc.boolean(),
    isAsked: fc.boolean(),
  });
  const apply = (draft, { kind, slot, place }) => {
    const { cities, roads } = draft.current;
    const [city, road] = [slot % cities.slotCount, slot % roads.slotCount];
    const shape = roads.has(road) && shapeOf(draft.current, road);
    const properties = { longitude: place[0], latitude: place[1] };
    if (kind === 'insert')
      draft.insertRoad({ label: 'Road', from: city, to: draft.insertCity({ labels: [], properties }), properties: {} });
    else if (kind === 'move' || kind === 'unplace') draft.updateCity(city, [], kind === 'move' ? properties : {});
    else if (kind === 'delete') draft.deleteRoad(road);
    else if (shape && kind === 'cost') draft.updateRoad(road, { ...roads.properties(road), w: slot });
    else if (shape) draft.updateRoad(road, { geometry: lineString([shape[0], place, shape.at(-1)]) });
  };
  await fc.assert(
    fc.asyncProperty(linesIn(position, 4), fc.array(write, { maxLength: 8, size: 'max' }), async (lines, writes) => {
      const memory = await mapOf([
        [
          [0, 0],
          [0.02, 0.01],
        ],
        ...lines,
      ]);
      const versions = [memory.graph];
      for (const each of writes) {
        const ask = (transaction) => {
          const draft = transaction.draft('default');
          apply(draft, each);
          if (each.isAsked) checkSnap(draft.snapshot(), each.place);
        };
        if (each.isKept) {
          await memory.commit(ask);
          versions.push(memory.graph);
        } else {
          const transaction = new Transaction(memory.catalog);
          ask(transaction);
          transaction.close();
        }
      }
      for (const version of versions.reverse()) for (const { place } of writes.slice(-3)) checkSnap(version, place);
    }),
    runs(100),
  );
});

test('a change of costs keeps the index, and moving everything replaces it', async () => {
  const bent = streets(30).map(([a, b]) => [a, along(a, b, 0.5), b]);
  const memory = await mapOf([...streets(30, 0.001, [1, 0]), ...bent]);
  const trees = finish(roadTreesOf(memory.graph));
  await memory.execute('MATCH ()-[r]->() SET r.w = 2');
  const kept = finish(roadTreesOf(memory.graph));
  expect(kept.map((tree, i) => tree === trees[i])).toEqual([true, true]);
  const before = memory.graph;
  await memory.execute('MATCH (c) WHERE c.longitude >= 1 SET c.latitude = c.latitude + 1');
  expect(finish(roadTreesOf(memory.graph))[0] === trees[0]).toBe(false);
  expect(snapped(memory.graph, [1.0105, 0.02], 1000)).toEqual([]);
  const [moved, old] = [snapped(memory.graph, [1.0105, 1.02], 1), snapped(before, [1.0105, 0.02], 1)];
  expect([moved.length, moved[0].road]).toEqual([1, old[0].road]);
});

test('every road of a town is found, and a build that one query abandons serves the next', async () => {
  const lines = streets(50, 0.001, [179.98, 60]);
  const { graph } = await mapOf(lines);
  const abandoned = snap(graph, [0, 0], 1, () => true);
  expect(abandoned.next().done).toBe(false);
  abandoned.return([]);
  const found = lines.map(([a, b]) => snapped(graph, along(a, b, 0.3), 1).map(({ road }) => road));
  expect(found).toEqual(lines.map((_, road) => [road]));
});

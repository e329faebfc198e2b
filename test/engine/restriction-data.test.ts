import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deleteRoads, insertRestrictions, insertRoads } from '../../engine/graph/batch-writes.js';
import { applyChanges, changesBetween, compacted } from '../../engine/graph/changes.js';
import { Draft } from '../../engine/graph/draft.js';
import { Graph } from '../../engine/graph/graph.js';
import { runs } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

const listed = ({ restrictions, roads }) => {
  const { elements } = restrictions;
  const slots = [...Array(elements.slotCount).keys()].filter((slot) => elements.has(slot));
  const all = [...restrictions.runs()];
  return slots.map((slot, i) => [elements.id(slot), all[i].map((road) => roads.id(road))]);
};

const small = fc.nat(5);
const write = fc.oneof(
  fc.record({ road: small, from: fc.nat(1), to: fc.nat(1) }),
  { weight: 3, arbitrary: fc.record({ ban: small, run: fc.array(fc.nat(3), { minLength: 1, maxLength: 3 }) }) },
  fc.record({ lift: small }),
  fc.record({ close: small }),
);

/** Makes the write in the draft and in the model, which has roads as ends and restrictions as road ids. */
function apply(draft, { roads, bans }, { road, from, to, ban, run, lift, close }) {
  const drop = (id) => {
    roads.delete(id);
    for (const [name, ids] of bans) if (ids.includes(id)) bans.delete(name);
  };
  if (road !== undefined) {
    draft.insertRoad({ id: `r${road}`, label: 'R', from, to, properties: {} }, 'REPLACE');
    if (String(roads.get(`r${road}`)) !== String([from, to])) drop(`r${road}`);
    roads.set(`r${road}`, [from, to]);
  } else if (ban !== undefined) {
    const ids = run.map((number) => `r${number}`);
    const insert = () => Array.from(insertRestrictions(draft, [{ id: `x${ban}`, roads: ids }]));
    const joins = () => ids.length > 1 && ids.slice(1).every((id, i) => roads.get(id)[0] === roads.get(ids[i])[1]);
    const code = ids.some((id) => !roads.has(id))
      ? 'NOT_FOUND'
      : bans.has(`x${ban}`)
        ? 'ALREADY_EXISTS'
        : !joins() && 'BAD_USER_INPUT';
    if (code) return expect(insert).toThrow(expect.objectContaining({ code }));
    insert();
    bans.set(`x${ban}`, ids);
  } else if (bans.delete(`x${lift}`)) {
    draft.deleteRestriction(draft.current.requireRestriction(`x${lift}`));
  } else if (roads.has(`r${close}`)) {
    draft.deleteRoad(draft.current.requireRoad(`r${close}`));
    drop(`r${close}`);
  }
}

test('each version keeps its restrictions through kept and withdrawn drafts, and a copy follows by their changes', () => {
  const drafts = fc.array(fc.tuple(fc.array(write, { maxLength: 12 }), fc.boolean()), { maxLength: 8 });
  fc.assert(
    fc.property(drafts, (steps) => {
      const first = new Draft(Graph.empty('g', 'g', null));
      for (const id of 'ab') first.insertCity({ id, labels: [], properties: {} });
      let [graph, model] = [first.snapshot(), { roads: new Map(), bans: new Map() }];
      graph.claim.close('KEPT');
      const loops = [0, 1, 2, 3].map((road) => ({ road, from: 0, to: 0 }));
      const versions = [];
      let [copy, copied] = [Graph.empty('g', 'g', null), Graph.empty('g', 'g', null)];
      for (const [writes, isKept] of [[loops, true], ...steps]) {
        const [draft, next] = [new Draft(graph), structuredClone(model)];
        for (const each of writes) apply(draft, next, each);
        expect(listed(draft.snapshot())).toEqual([...next.bans]);
        if (isKept) {
          [graph, model] = [draft.snapshot(), next];
          graph.claim.close('KEPT');
        }
        draft.withdraw();
        copy = copy.fork();
        for (const changes of changesBetween(copied, graph, 2)) applyChanges(copy, JSON.parse(JSON.stringify(changes)));
        copied = graph;
        versions.push([graph, model], [copy, model]);
      }
      for (const [version, { bans }] of versions)
        expect([version.restrictions.count, listed(version)]).toEqual([bans.size, [...bans]]);
    }),
    runs(300),
  );
});

async function bannedTurn() {
  const memory = await Memory.of({ roads: ['wx', 'xn', 'xe'].map((ends) => [...ends]) });
  await memory.change((draft) => insertRestrictions(draft, [{ roads: ['r0', 'r1'] }]));
  return memory;
}

test('versions share their restrictions until one of them changes', async () => {
  const memory = await bannedTurn();
  const { restrictions } = memory.graph;
  await memory.execute('MATCH ()-[r]->() SET r.toll = 1');
  await memory.change((draft) => deleteRoads(draft, ['r2']));
  await memory.change((draft) => insertRoads(draft, [{ id: 'r0', from: 'w', to: 'x', toll: 2 }], 'REPLACE'));
  expect(memory.graph.restrictions).toBe(restrictions);
  await memory.change((draft) => deleteRoads(draft, ['r1']));
  expect([memory.graph.restrictions.count, restrictions.count]).toEqual([0, 1]);
});

test('a write counts restrictions only if it touched one', async () => {
  const memory = await bannedTurn();
  expect(await memory.execute("MATCH (c {_id: 'e'}) DETACH DELETE c")).not.toHaveProperty('restrictionsDeleted');
  expect(await memory.execute("MATCH (c {_id: 'x'}) DETACH DELETE c")).toMatchObject({ restrictionsDeleted: 1 });
});

test('a graph that has lost most of its restrictions moves to fresh slots with the others and its credit', async () => {
  const memory = await bannedTurn();
  await memory.commit((transaction) => {
    const draft = transaction.draft('default');
    draft.setCredit('Mapmakers');
    for (let i = 0; i < 60_000; i++) draft.deleteRestriction(draft.insertRestriction({ roads: [0, 2] }));
  });
  const fresh = compacted(memory.graph);
  expect([fresh.restrictions.elements.slotCount, fresh.credit]).toEqual([1, 'Mapmakers']);
  expect(listed(fresh)).toEqual(listed(memory.graph));
});

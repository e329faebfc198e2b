import { expect, test } from 'vitest';
import { urgencyOf } from '../../store/snapshot-policy.js';

const pinned = { key: 'a', isPinned: true, isFresh: true };
const used = { key: 'b', isPinned: false, isFresh: true };
const stored = (costs, entries = 0, bytes = 0) => ({ costs, bytes: 2 ** 26, backlog: { entries, bytes } });

test.each([
  ['a small graph', { elementCount: 10 }, 'NOT_DUE'],
  ['a small graph with a prepared cost', { elementCount: 10, costs: [pinned] }, 'NOW'],
  ['a large graph without a snapshot', {}, 'SOON'],
  ['a short log', { stored: stored([], 49, 2 ** 19) }, 'NOT_DUE'],
  ['a log of many commits', { stored: stored([], 50) }, 'SOON'],
  ['a log of many bytes', { stored: stored([], 1, 2 ** 20) }, 'SOON'],
  ['a newly prepared cost', { stored: stored([]), costs: [pinned] }, 'NOW'],
  ['a newly used cost', { stored: stored([pinned]), costs: [pinned, used] }, 'SOON'],
  ['a hierarchy that was built again', { stored: stored([{ ...pinned, isFresh: false }]), costs: [pinned] }, 'SOON'],
  ['a cost that another replica displaced', { stored: stored([]), costs: [pinned], writtenCosts: [pinned] }, 'NOT_DUE'],
  ['a replica that lacks a prepared cost', { stored: stored([pinned], 60), costs: [used] }, 'NOT_DUE'],
  ['the same, when nobody else has written', { stored: stored([pinned], 75), costs: [used] }, 'SOON'],
  ['a shutdown after a few writes', { stored: stored([pinned], 9, 999), costs: [pinned], isClosing: true }, 'NOT_DUE'],
  ['a shutdown after many', { stored: stored([pinned], 9, 99_999), costs: [pinned], isClosing: true }, 'SOON'],
])('the snapshot for %s', (_, situation, urgency) => {
  const plain = { elementCount: 1e6, stored: null, costs: [], writtenCosts: [], logLength: 100, isClosing: false };
  expect(urgencyOf({ ...plain, ...situation })).toBe(urgency);
});

import fc from 'fast-check';
import { distance } from 'fastest-levenshtein';
import { expect, test } from 'vitest';
import { nearestName } from '../../engine/model/suggest.js';
import { runs } from '../support/graphs.js';

test('the suggestion is the first of the names that are fewest edits away', () => {
  const name = fc.string({ unit: fc.constantFrom(...'ab'), maxLength: 12, size: 'max' });
  const letters = (text) => [...text].sort().join('');
  fc.assert(
    fc.property(name, fc.array(name), (word, names) => {
      const edits = (other) =>
        distance(word, other) === 2 && letters(word) === letters(other) ? 1 : distance(word, other);
      const most = Math.min(3, Math.max(1, Math.floor(word.length / 3)));
      const near = names.filter((other) => other !== word && edits(other) <= most);
      expect(nearestName(word, names)).toBe(near.sort((a, b) => edits(a) - edits(b))[0]);
    }),
    runs(2000),
  );
});

test('names of millions of characters are compared', () => {
  const middle = 'ab'.repeat(1e6);
  const near = `x${middle}y`;
  expect(nearestName(`p${middle}q`, ['c'.repeat(2e6), near]) === near).toBe(true);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { placeLabels } from '../../web/map/label-placement.js';
import { runs } from '../support/graphs.js';

const VIEW = { left: 0, top: 0, right: 360, bottom: 300 };
const BUTTONS = { left: 10, top: 10, right: 44, bottom: 74 };
const wishAt = (x, y, width = 60) => ({ x, y, width, height: 14, gap: 6 });
const overlap = (a, b) => a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;
const pointOf = ({ x, y }) => ({ left: x, right: x, top: y, bottom: y });

test('labels stay in view and beside their cities, and cover no label, obstacle or labelled city', () => {
  const wish = fc.tuple(fc.nat(360), fc.nat(300), fc.nat(160)).map((numbers) => wishAt(...numbers));
  fc.assert(
    fc.property(fc.array(wish, { maxLength: 60, size: 'max' }), fc.nat(40), (wishes, limit) => {
      const placed = placeLabels(wishes, VIEW, [BUTTONS], limit).flatMap((spot, i) =>
        spot ? { spot, ...wishes[i] } : [],
      );
      expect(placed.length).toBeLessThanOrEqual(limit);
      for (const { spot, x, y, width } of placed) {
        const others = [BUTTONS, ...placed.map(pointOf), ...placed.map((each) => each.spot)];
        expect(others.filter((other) => overlap(spot, other))).toEqual([spot]);
        expect(
          Math.min(spot.left, spot.top, VIEW.right - spot.right, VIEW.bottom - spot.bottom),
        ).toBeGreaterThanOrEqual(0);
        expect(Math.max(spot.left - x, x - spot.right, spot.top - y, y - spot.bottom)).toBe(6);
        expect(spot.right - spot.left).toBe(width);
      }
    }),
    runs(200),
  );
});

test('a label gives way to the edge and to a neighbour, and the first wish wins', () => {
  const lefts = (...wishes) => placeLabels(wishes, VIEW, [], 9).map((spot) => spot?.left);
  expect(lefts(wishAt(350, 100))).toEqual([284]);
  expect(lefts(wishAt(100, 100), wishAt(130, 100))).toEqual([34, 136]);
  expect(lefts(wishAt(100, 100), wishAt(100, 100), wishAt(100, 100))).toEqual([106, 34, undefined]);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PriorityQueue } from '../../engine/runtime/priority-queue.js';
import { runs } from '../support/graphs.js';

const operation = fc.oneof(
  { arbitrary: fc.oneof(fc.nat(40), fc.constantFrom(0, 0.5, Infinity)), weight: 200 },
  { arbitrary: fc.constant('pop'), weight: 80 },
  fc.constant('clear'),
);

test('items come out by rising key, however pushes, pops and clearing mix', () =>
  fc.assert(
    fc.property(fc.array(operation, { maxLength: 900, size: 'max' }), (operations) => {
      const queue = new PriorityQueue(null);
      const waiting = new Map();
      const [popped, least] = [[], []];
      const pop = () => {
        least.push(Math.min(...waiting.values()));
        const item = queue.pop();
        popped.push(waiting.get(item));
        waiting.delete(item);
      };
      for (const [item, each] of operations.entries()) {
        if (each === 'clear') {
          queue.clear();
          waiting.clear();
        } else if (each !== 'pop') {
          waiting.set(item, Math.max(0, queue.key) + each);
          queue.push(waiting.get(item), item);
        } else if (queue.minKey < Infinity) {
          pop();
        }
      }
      while (queue.size > 0) pop();
      expect([popped, waiting.size]).toEqual([least, 0]);
    }),
    runs(60),
  ));

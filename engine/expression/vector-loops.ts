// The loops that every scan runs. V8 checks each array anew in every turn of a loop, so these take four rows a turn,
// which halves their time.

/** Returns how many rows it has done, which may be a few more than `count`. */
export type FiniteLoop = (a: Float64Array, b: Float64Array, out: Float64Array, count: number) => number;

/**
 * A loop for one operator, which stops before the first turn with an operand or a result that is not finite. Its source
 * is made here because V8 compiles one function only once, whichever operator it is handed.
 */
export function finiteLoop(operator: '+' | '-' | '*' | '/' | '<' | '<=' | '>' | '>=' | '===' | '!=='): FiniteLoop {
  const each = (text: (n: number) => string): string => [0, 1, 2, 3].map(text).join(' ');
  const source = `
    let i = 0;
    for (; i < count; i += 4) {
      ${each((n) => `const x${n} = a[i + ${n}], y${n} = b[i + ${n}], r${n} = +(x${n} ${operator} y${n}) + 0;`)}
      const sum = 0 ${each((n) => `+ (x${n} + y${n} + r${n})`)};
      if (sum - sum !== 0) break;
      ${each((n) => `out[i + ${n}] = r${n};`)}
    }
    return i;`;
  return new Function('a', 'b', 'out', 'count', source) as FiniteLoop;
}

/** NaN if any code is, and otherwise finite unless one is infinite or they are huge. It adds up in no fixed order. */
export function roughSum(codes: Float64Array, count: number): number {
  let sum = 0;
  let i = 0;
  for (; i + 4 <= count; i += 4) sum += codes[i] + codes[i + 1] + (codes[i + 2] + codes[i + 3]);
  for (; i < count; i++) sum += codes[i];
  return sum;
}

/** Lists the rows at which `truths` is 1, and returns their number. */
export function listTrue(truths: Float64Array, count: number, places: Float64Array): number {
  let found = 0;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    // No branch depends on the outcome, which the processor could not predict.
    const second = found + +(truths[i] === 1);
    const third = second + +(truths[i + 1] === 1);
    const fourth = third + +(truths[i + 2] === 1);
    const next = fourth + +(truths[i + 3] === 1);
    places[found] = i;
    places[second] = i + 1;
    places[third] = i + 2;
    places[fourth] = i + 3;
    found = next;
  }
  for (; i < count; i++) if (truths[i] === 1) places[found++] = i;
  return found;
}

/** For the rows `start..end`, `to[row] = from[places[row] - offset]`. */
export function gather(
  from: Float64Array,
  places: Float64Array,
  offset: number,
  to: Float64Array,
  start: number,
  end: number,
): void {
  let i = start;
  for (; i + 4 <= end; i += 4) {
    const first = from[(places[i] | 0) - offset];
    const second = from[(places[i + 1] | 0) - offset];
    const third = from[(places[i + 2] | 0) - offset];
    const fourth = from[(places[i + 3] | 0) - offset];
    to[i] = first;
    to[i + 1] = second;
    to[i + 2] = third;
    to[i + 3] = fourth;
  }
  for (; i < end; i++) to[i] = from[(places[i] | 0) - offset];
}

// The rest take whole chunks, whose length is a multiple of four.

/** NaN does not count. */
export function lowest(codes: Float64Array, count: number): number {
  let least = Infinity;
  for (let i = 0; i < count; i += 4) {
    if (codes[i] < least) least = codes[i];
    if (codes[i + 1] < least) least = codes[i + 1];
    if (codes[i + 2] < least) least = codes[i + 2];
    if (codes[i + 3] < least) least = codes[i + 3];
  }
  return least;
}

export function areWhole(codes: Float64Array, count: number): boolean {
  const { floor } = Math;
  for (let i = 0; i < count; i += 4) {
    if (codes[i] !== floor(codes[i]) || codes[i + 1] !== floor(codes[i + 1])) return false;
    if (codes[i + 2] !== floor(codes[i + 2]) || codes[i + 3] !== floor(codes[i + 3])) return false;
  }
  return true;
}

/** Writes to every other place of `to`, from `start` on. */
export function spreadOut(from: Float64Array, to: Float64Array, start: number): void {
  for (let i = 0, place = start, count = from.length; i < count; i += 4, place += 8) {
    const first = from[i];
    const second = from[i + 1];
    const third = from[i + 2];
    const fourth = from[i + 3];
    to[place] = first;
    to[place + 2] = second;
    to[place + 4] = third;
    to[place + 6] = fourth;
  }
}

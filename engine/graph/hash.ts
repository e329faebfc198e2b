import { randomInt } from 'node:crypto';

/** Unknown to clients, so that they cannot choose values that collide. */
export const randomSeed = (): number => randomInt(2 ** 32) | 0;

function mixed(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x5bd1e995);
  return product ^ (product >>> 15);
}

export function hashOfText(text: string, seed: number): number {
  let hash = seed;
  for (let i = 0; i < text.length; i++) hash = mixed(hash, text.charCodeAt(i));
  return hash;
}

const number = new Float64Array(1);
const quarters = new Uint16Array(number.buffer);

export function hashOfNumber(value: number, seed: number): number {
  // Adding zero turns -0 into 0.
  number[0] = value + 0;
  return mixed(mixed(mixed(mixed(seed, quarters[3]), quarters[2]), quarters[1]), quarters[0]);
}

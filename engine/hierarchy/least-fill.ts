import type { SimpleGraph } from './simple-graph.js';

/**
 * Orders a small piece of a graph greedily: next comes the node whose contraction makes the fewest links (Tinney and
 * Walker, 1967). Unlike a dissection it sees the piece's links to the separators around it, which saves a tenth of
 * all links. `numbers` is scratch space for each node of the graph, and is all -1 before and after.
 */
export function orderByLeastFill(graph: SimpleGraph, piece: Int32Array, numbers: Int32Array): Int32Array {
  const { sets, words } = neighbourSets(graph, piece, numbers);
  const size = piece.length;
  const membersInPiece = (node: number): number[] => {
    const members: number[] = [];
    for (let word = 0; 32 * word < size; word++) {
      for (let bits = sets[node * words + word]; bits !== 0; bits &= bits - 1) {
        const member = 32 * word + 31 - Math.clz32(bits & -bits);
        if (member < size) members.push(member);
      }
    }
    return members;
  };
  // Its own links, and those that its neighbours would gain. The nodes around the piece end up linked in any case.
  const scoreOf = (node: number): number => {
    let score = 0;
    for (const other of membersInPiece(node)) {
      for (let word = 0; word < words; word++)
        score += bitCount(sets[node * words + word] & (other === node ? -1 : ~sets[other * words + word]));
    }
    return score;
  };
  const scores = new Float64Array(size).map((_, node) => scoreOf(node));
  return piece.map(() => {
    let best = 0;
    for (let node = 1; node < size; node++) if (scores[node] < scores[best]) best = node;
    scores[best] = Infinity;
    const neighbours = membersInPiece(best).filter((node) => node !== best);
    for (const node of neighbours) {
      for (let word = 0; word < words; word++) sets[node * words + word] |= sets[best * words + word];
      sets[node * words + (best >> 5)] &= ~(1 << best);
    }
    for (const node of neighbours) scores[node] = scoreOf(node);
    return piece[best];
  });
}

/** For each node of the piece a bit set of `words` words: itself and its neighbours, the piece's own nodes first. */
function neighbourSets(
  { first, neighbours }: SimpleGraph,
  piece: Int32Array,
  numbers: Int32Array,
): { sets: Int32Array; words: number } {
  const known = [...piece];
  for (const [number, node] of known.entries()) numbers[node] = number;
  for (const node of piece) {
    for (let position = first[node]; position < first[node + 1]; position++)
      if (numbers[neighbours[position]] < 0) numbers[neighbours[position]] = known.push(neighbours[position]) - 1;
  }
  const words = Math.ceil(known.length / 32);
  const sets = new Int32Array(words * piece.length);
  const add = (set: number, member: number): void => {
    sets[set * words + (member >> 5)] |= 1 << member;
  };
  for (const [number, node] of piece.entries()) {
    add(number, number);
    for (let position = first[node]; position < first[node + 1]; position++) add(number, numbers[neighbours[position]]);
  }
  for (const node of known) numbers[node] = -1;
  return { sets, words };
}

function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

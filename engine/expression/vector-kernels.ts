import { remainder } from './operator.js';
import type { Vector, VectorType } from './vector.js';
import { type FiniteLoop, finiteLoop } from './vector-loops.js';

// The codes of vector.ts. An imported number is boxed, which would slow the loops here severalfold.
const NULL = Infinity;
const UNKNOWN = Number.NaN;

/**
 * An operator or function on whole vectors. It returns false for types that it does not take, and leaves UNKNOWN
 * wherever the evaluation by value would fail or warn.
 */
export type Kernel = (operands: readonly Vector[], out: Vector, count: number) => boolean;

type Arithmetic = '+' | '-' | '*' | '/' | '%';

const [LESS, EQUAL, GREATER] = [1, 2, 4];

const CALCULATIONS = new Map<Arithmetic, FiniteLoop>(
  (['+', '-', '*', '/'] as const).map((kind) => [kind, finiteLoop(kind)]),
);
const COMPARISONS = new Map([
  [LESS, finiteLoop('<')],
  [LESS | EQUAL, finiteLoop('<=')],
  [GREATER, finiteLoop('>')],
  [GREATER | EQUAL, finiteLoop('>=')],
  [EQUAL, finiteLoop('===')],
  [LESS | GREATER, finiteLoop('!==')],
]);

const is = ({ type }: Vector, wanted: VectorType): boolean => type === wanted || type === 'null';

/** The one type of the vectors, where their codes can be mixed. */
function commonType(vectors: readonly Vector[]): VectorType | undefined {
  const type = vectors.find((vector) => vector.type !== 'null')?.type ?? 'null';
  return type !== 'coded' && type !== 'lazy' && vectors.every((vector) => is(vector, type)) ? type : undefined;
}

function calculate(
  kind: Arithmetic,
  a: Float64Array,
  b: Float64Array,
  out: Float64Array,
  count: number,
  ofNull: number,
): void {
  for (let i = CALCULATIONS.get(kind)?.(a, b, out, count) ?? 0; i < count; i++) {
    const x = a[i];
    const y = b[i];
    let result: number;
    if (kind === '+') result = x + y;
    else if (kind === '*') result = x * y;
    else if (kind === '-') result = x - y;
    else result = kind === '/' ? x / y : remainder(x, y);
    if (result - result + (y - y) === 0) out[i] = result + 0;
    else out[i] = (x === NULL || y === NULL) && !Number.isNaN(x + y) ? ofNull : UNKNOWN;
  }
}

const arithmetic =
  (kind: Arithmetic, isAql: boolean): Kernel =>
  ([a, b], out, count) => {
    if (!is(a, 'number') || !is(b, 'number')) return false;
    out.type = 'number';
    calculate(kind, a.codes, b.codes, out.codes, count, isAql ? UNKNOWN : NULL);
    return true;
  };

/** `holdsFor` is a set of LESS, EQUAL and GREATER. In AQL null is a value, and the least. */
function compare(
  holdsFor: number,
  a: Float64Array,
  b: Float64Array,
  out: Float64Array,
  count: number,
  isAql: boolean,
): void {
  for (let i = COMPARISONS.get(holdsFor)?.(a, b, out, count) ?? 0; i < count; i++) {
    const x = a[i];
    const y = b[i];
    // No branch depends on the outcome, which the processor could not predict.
    if (x + y < NULL) out[i] = (holdsFor >> (1 + +(x > y) - +(x < y))) & 1;
    else if (Number.isNaN(x + y) || (x !== NULL && y !== NULL)) out[i] = UNKNOWN;
    else out[i] = isAql ? (holdsFor >> (1 + +(y === NULL) - +(x === NULL))) & 1 : NULL;
  }
}

const comparison =
  (holdsFor: number, isAql: boolean): Kernel =>
  (operands, out, count) => {
    const type = commonType(operands);
    const isEquality = holdsFor === EQUAL || holdsFor === (LESS | GREATER);
    if (type === undefined || !(isEquality || type === 'number')) return false;
    out.type = 'boolean';
    compare(holdsFor, operands[0].codes, operands[1].codes, out.codes, count, isAql);
    return true;
  };

/** AND and OR: `decisive` ends the evaluation. AQL's give an operand, which may be null. */
const connective =
  (decisive: number, isAql: boolean): Kernel =>
  (operands, out, count) => {
    if (commonType(operands) !== 'boolean') return false;
    const { codes } = out.copyOf(operands[0], count);
    out.type = 'boolean';
    for (const { codes: next } of operands.slice(1)) {
      for (let i = 0; i < count; i++) {
        const soFar = codes[i];
        if (soFar === 1 - decisive) codes[i] = next[i];
        else if (soFar === NULL && (isAql ? decisive === 1 : next[i] !== 1 - decisive)) codes[i] = next[i];
      }
    }
    return true;
  };

const unary =
  (takes: readonly VectorType[], gives: VectorType, ofNull: number, apply: (code: number) => number): Kernel =>
  ([operand, ...others], out, count) => {
    if (others.length > 0 || !takes.some((type) => is(operand, type))) return false;
    out.type = gives;
    const [from, to] = [operand.codes, out.codes];
    for (let i = 0; i < count; i++) {
      const result = from[i] < NULL ? apply(from[i]) : UNKNOWN;
      to[i] = result - result === 0 ? result + 0 : from[i] === NULL ? ofNull : UNKNOWN;
    }
    return true;
  };

const numeric = (apply: (value: number) => number): Kernel => unary(['number'], 'number', NULL, apply);

/** IS NULL, IS TRUE and IS FALSE. */
const identity: Kernel = ([a, b], out, count) => {
  if (b.type !== 'null' && commonType([a, b]) !== 'boolean') return false;
  out.type = 'boolean';
  compare(EQUAL, a.codes, b.codes, out.codes, count, true);
  return true;
};

const coalesce: Kernel = (operands, out, count) => {
  const type = commonType(operands);
  if (type === undefined) return false;
  const { codes } = out.fill(type, NULL, count);
  for (const { codes: next } of operands) for (let i = 0; i < count; i++) if (codes[i] === NULL) codes[i] = next[i];
  return true;
};

/** The operands are pairs of a condition and a result, and then the result for no condition. */
const choose: Kernel = (operands, out, count) => {
  const isResult = (index: number): boolean => index % 2 === 1 || index === operands.length - 1;
  const type = commonType(operands.filter((_, index) => isResult(index)));
  if (type === undefined || !operands.every((operand, index) => isResult(index) || is(operand, 'boolean')))
    return false;
  const { codes } = out.copyOf(operands[operands.length - 1], count);
  out.type = type;
  for (let pair = operands.length - 3; pair >= 0; pair -= 2) {
    const [holds, result] = [operands[pair].codes, operands[pair + 1].codes];
    for (let i = 0; i < count; i++) {
      if (holds[i] === 1) codes[i] = result[i];
      else if (Number.isNaN(holds[i])) codes[i] = UNKNOWN;
    }
  }
  return true;
};

function inBothDialects(isAql: boolean): [string, Kernel][] {
  const kernels: Record<string, Kernel> = {
    '+': arithmetic('+', isAql),
    '-': arithmetic('-', isAql),
    '*': arithmetic('*', isAql),
    '/': arithmetic('/', isAql),
    '%': arithmetic('%', isAql),
    [isAql ? '==' : '=']: comparison(EQUAL, isAql),
    [isAql ? '!=' : '<>']: comparison(LESS | GREATER, isAql),
    '<': comparison(LESS, isAql),
    '<=': comparison(LESS | EQUAL, isAql),
    '>': comparison(GREATER, isAql),
    '>=': comparison(GREATER | EQUAL, isAql),
    and: connective(0, isAql),
    or: connective(1, isAql),
  };
  return Object.entries(kernels).map(([name, kernel]) => [isAql ? `aql ${name}` : name, kernel]);
}

/** By an operator's name, or by a function's with "()". */
export const KERNELS: ReadonlyMap<string, Kernel> = new Map<string, Kernel>([
  ...inBothDialects(false),
  ...inBothDialects(true),
  ['not', unary(['boolean'], 'boolean', NULL, (truth) => 1 - truth)],
  ['aql not', unary(['boolean', 'number'], 'boolean', 1, (code) => Number(code === 0))],
  ['aql truth', unary(['boolean', 'number'], 'boolean', 0, (code) => Number(code !== 0))],
  ['is', identity],
  ['case', choose],
  ['negate', numeric((value) => 0 - value)],
  ['coalesce()', coalesce],
  ['aql not_null()', coalesce],
  ['tofloat()', numeric((value) => value)],
  ['tointeger()', numeric(Math.trunc)],
  ...(['abs', 'floor', 'ceil', 'sqrt', 'exp'] as const).map((name): [string, Kernel] => [
    `${name}()`,
    numeric(Math[name]),
  ]),
]);

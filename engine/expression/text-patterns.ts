import { LRUCache } from 'lru-cache';
import { RE2JS, RE2JSException } from 're2js';
import { quote, WaylineError } from '../model/errors.js';
import { countSteps } from '../runtime/stretch.js';
import { spend, stepsToScan } from './fuel.js';
import { detached } from './text.js';
import { EvaluationError } from './values.js';

// Regular expressions and LIKE. Matching never backtracks without bound: it takes at most the text's length times the
// pattern's size, and pays for that beforehand.

const MAX_PATTERN_LENGTH = 10_000;
const MAX_COMPILE_STEPS = 2_000_000;
const STEPS_FOR_INSTRUCTION = 100;
const STEPS_FOR_UNICODE_CLASS = 10_000;
const STEPS_FOR_ANY_PATTERN = 2000;

/** The size of an entry is the work of compiling it, which also bounds its memory. */
const compiled = new LRUCache<string, RE2JS>({ max: 256, maxSize: 4 * MAX_COMPILE_STEPS });

/** For a pattern that is no regular expression. AQL makes a warning of it. */
export class InvalidPattern extends EvaluationError {}

/** Whether the regular expression matches all of the text. */
export function matchesWhole(text: string, pattern: string, ignoresCase = false): boolean {
  return paidFor(regexOf(pattern, ignoresCase), text).matches();
}

/** Whether the regular expression matches anywhere in the text. */
export function matchesPart(text: string, pattern: string, ignoresCase = false): boolean {
  return paidFor(regexOf(pattern, ignoresCase), text).find();
}

export interface PatternMatch {
  readonly start: number;
  readonly end: number;
  /** The whole match, then each group; null for one that took no part. */
  readonly groups: readonly (string | null)[];
}

/** The matches from left to right. The search for each may read all the rest of the text, and pays for that. */
export function* matchesIn(text: string, pattern: string, ignoresCase = false): Generator<PatternMatch> {
  const regex = regexOf(pattern, ignoresCase);
  const matcher = paidFor(regex, text);
  while (matcher.find()) {
    const [start, end] = [matcher.start(), matcher.end()];
    payToMatch(regex, text.length - start);
    yield { start, end, groups: Array.from({ length: matcher.groupCount() + 1 }, (_, group) => matcher.group(group)) };
  }
}

/** `%` stands for any characters and `_` for one. A backslash makes a following `%`, `_` or backslash literal. */
export function isLike(text: string, pattern: string, ignoresCase = false): boolean {
  return paidFor(cached('like', pattern, ignoresCase, likeAsRegex), text).matches();
}

function likeAsRegex(pattern: string): string {
  const translate = (part: string): string => {
    if (part[0] === '%') return '.*';
    return part === '_' ? '.' : RE2JS.quote(part.length === 2 && part[0] === '\\' ? part[1] : part);
  };
  return `(?s)${pattern.replace(/%+|\\[%_\\]|[\s\S]/gu, translate)}`;
}

function regexOf(pattern: string, ignoresCase: boolean): RE2JS {
  return cached('regex', pattern, ignoresCase, detached);
}

/** A matcher, unlike `test`, builds no automaton, which would keep megabytes for each cached pattern. */
function paidFor(regex: RE2JS, text: string): ReturnType<RE2JS['matcher']> {
  payToMatch(regex, text.length);
  return regex.matcher(text);
}

function payToMatch(regex: RE2JS, length: number): void {
  const worst = (length + 1) * regex.programSize();
  // Few matches come near the worst case, so most of it only brings the next pause nearer.
  spend(8 + Math.ceil(worst / 8));
  countSteps(Math.ceil((7 * worst) / 8));
}

function cached(kind: string, pattern: string, ignoresCase: boolean, asRegex: (pattern: string) => string): RE2JS {
  if (pattern.length > MAX_PATTERN_LENGTH) throw tooLarge(`has more than ${MAX_PATTERN_LENGTH} characters`);
  spend(stepsToScan(pattern.length));
  const key = `${kind} ${ignoresCase} ${pattern}`;
  const known = compiled.get(key);
  if (known !== undefined) return known;
  const source = asRegex(pattern);
  const steps = stepsToCompile(source);
  if (steps > MAX_COMPILE_STEPS) throw tooLarge('is too large once its repetitions and classes are written out');
  // This work serves many evaluations, so it is not taken from the fuel of the one that happens to do it.
  countSteps(steps);
  const regex = compile(source, ignoresCase);
  compiled.set(detached(key), regex, { size: steps });
  return regex;
}

function compile(source: string, ignoresCase: boolean): RE2JS {
  try {
    return RE2JS.compile(source, ignoresCase ? RE2JS.CASE_INSENSITIVE : 0);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    const cause = error.message.replace('error parsing regexp: ', '').slice(0, 100);
    if (!/`(?:\(\?(?:<?[=!]|>)|\\[1-9k]|[*+?]\+`)/.test(cause))
      throw new InvalidPattern(`${quote(source)} is no regular expression: ${cause}.`);
    throw new EvaluationError(
      `Wayline does not support look-around, back-references or possessive matching, as in ${quote(source)}. ` +
        'Join several conditions with AND and NOT.',
      'UNSUPPORTED',
    );
  }
}

const PARTS = /\\Q.*?(?:\\E|$)|\\[pPx]\{\w*\}|\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]?|\{\d+,?\d*\}|./gsu;

/** An estimate from above, since the compiler cannot be stopped. */
function stepsToCompile(source: string): number {
  const outerSizes: number[] = [];
  let [size, last] = [0, 0];
  let steps = STEPS_FOR_ANY_PATTERN + STEPS_FOR_UNICODE_CLASS * (source.match(/\\p/gi)?.length ?? 0);
  for (const [part] of source.matchAll(PARTS)) {
    if (part === '(') {
      outerSizes.push(size);
      [size, last] = [2, 0];
    } else if (part === ')') [size, last] = [size + (outerSizes.pop() ?? 0), size];
    else if (part[0] === '{' && part.length > 1)
      size += (last + 1) * Math.min(1000, Math.max(...part.slice(1, -1).split(',').map(Number)));
    else {
      last = part.startsWith('\\Q') ? part.length : 1;
      size += last;
      if (part[0] === '[') steps += stepsOfClass(part);
    }
  }
  return steps + STEPS_FOR_INSTRUCTION * outerSizes.reduce((sum, outer) => sum + outer, size);
}

/** To ignore case, the compiler visits each character of a range. */
function stepsOfClass(part: string): number {
  let steps = 10 * part.length;
  for (const [, digits, end] of part.matchAll(/-(?:\\x\{([\da-f]+)\}|(?=(.)))/gisu))
    steps += 2 * Math.min(2 ** 17, digits ? Number.parseInt(digits, 16) : (end.codePointAt(0) as number));
  return steps;
}

function tooLarge(problem: string): WaylineError {
  return new WaylineError('LIMIT_EXCEEDED', `The pattern ${problem}. Use a simpler one.`);
}

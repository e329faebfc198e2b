import { toNumber, toText, toTruth } from './aql-operators.js';
import { OBJECT_BYTES, SLOT_BYTES } from './bytes.js';
import { checkRoom, spend, stepsToWrite } from './fuel.js';
import { type Context, define, eager, type FunctionDefinition } from './operator.js';
import { join } from './text.js';
import { InvalidPattern, isLike, matchesIn, matchesPart, type PatternMatch } from './text-patterns.js';
import type { Value } from './values.js';

const STEPS_TO_REFUSE = 2000;

/** A pattern that is no regular expression gives null and a warning. */
function ofPattern(
  name: string,
  min: number,
  max: number,
  apply: (text: string, pattern: string, ...rest: Value[]) => Value,
): [string, FunctionDefinition][] {
  const evaluate = ([text, pattern, ...rest]: Value[], context: Context): Value => {
    try {
      return apply(toText(text), toText(pattern), ...rest);
    } catch (error) {
      if (!(error instanceof InvalidPattern)) throw error;
      spend(STEPS_TO_REFUSE);
      context.warn('INVALID_ARGUMENT', `${error.message} The result is null.`);
      return null;
    }
  };
  return define(name, min, max, eager(evaluate));
}

/** Groups may overlap, so they can be much longer than the text. */
function groupsOf({ groups }: PatternMatch): string[] {
  const length = groups.reduce((sum, group) => sum + (group?.length ?? 0), 0);
  spend(groups.length + stepsToWrite(length));
  return groups.map((group) => group ?? '');
}

function splitAt(text: string, pattern: string, ignoresCase: boolean, limit: number): string[] {
  const parts: string[] = [];
  let from = 0;
  for (const match of matchesIn(text, pattern, ignoresCase)) {
    if (parts.length >= limit) break;
    if (match.end === match.start && (match.end === from || match.end === text.length)) continue;
    checkRoom(0, (SLOT_BYTES + OBJECT_BYTES) * (parts.length + match.groups.length));
    parts.push(text.slice(from, match.start), ...groupsOf(match).slice(1));
    from = match.end;
  }
  return [...parts, text.slice(from)].slice(0, limit);
}

/** In the replacement, `$1` is a group, and a backslash makes the next character literal. */
function replaceIn(text: string, pattern: string, replacement: string, ignoresCase: boolean): string {
  spend(replacement.length);
  const pieces = replacement.match(/\\.|\$\d+|[^\\$]+|./gs) ?? [];
  const parts: string[] = [];
  let from = 0;
  for (const match of matchesIn(text, pattern, ignoresCase)) {
    spend(pieces.length);
    parts.push(text.slice(from, match.start));
    for (const piece of pieces) parts.push(expanded(piece, match));
    from = match.end;
  }
  return join([...parts, text.slice(from)], '');
}

function expanded(piece: string, { groups }: PatternMatch): string {
  if (piece.length === 1 || !'$\\'.includes(piece[0])) return piece;
  if (piece[0] === '\\') return piece[1];
  // As many digits as still name a group.
  let end = 2;
  while (end < piece.length && end < 6 && Number(piece.slice(1, end + 1)) < groups.length) end++;
  const group = groups[Number(piece.slice(1, end))];
  if (group === undefined) throw new InvalidPattern(`The pattern has no group ${piece.slice(0, end)}.`);
  return (group ?? '') + piece.slice(end);
}

export const AQL_REGEX_FUNCTIONS: readonly [string, FunctionDefinition][] = [
  ...ofPattern('like', 2, 3, (text, pattern, ignoresCase = false) => isLike(text, pattern, toTruth(ignoresCase))),
  ...ofPattern('regex_test', 2, 3, (text, pattern, ignoresCase = false) =>
    matchesPart(text, pattern, toTruth(ignoresCase)),
  ),
  ...ofPattern('regex_matches', 2, 3, (text, pattern, ignoresCase = false) => {
    const [first] = matchesIn(text, pattern, toTruth(ignoresCase));
    return first === undefined ? null : groupsOf(first);
  }),
  ...ofPattern('regex_split', 2, 4, (text, pattern, ignoresCase = false, limit = null) =>
    splitAt(text, pattern, toTruth(ignoresCase), limit === null || toNumber(limit) < 0 ? Infinity : toNumber(limit)),
  ),
  ...ofPattern('regex_replace', 3, 4, (text, pattern, replacement, ignoresCase = false) =>
    replaceIn(text, pattern, toText(replacement), toTruth(ignoresCase)),
  ),
];

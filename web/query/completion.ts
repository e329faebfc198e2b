import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { readingOf } from './reading.js';
import { type ElementSummary, type Summary, typesOf } from './summary.js';
import { asName, type Token, tokensOf } from './tokens.js';
import { AQL, GQL_AND_CYPHER } from './vocabulary.js';

/** The names that come from outside the text. */
export interface KnownNames {
  readonly summary: Summary;
  readonly parameters: readonly string[];
}

export function complete({ state, pos, explicit }: CompletionContext, known: KnownNames): CompletionResult | null {
  const text = state.doc.toString();
  const before = tokensOf(text.slice(0, pos));
  const last = before.at(-1);
  const typed = last && last.kind !== 'mark' && last.from + last.text.length === pos ? before.pop() : undefined;
  if (typed && ['comment', 'string', 'number'].includes(typed.kind)) return null;
  const from = typed?.from ?? pos;
  if (typed?.kind === 'parameter')
    return { from, options: known.parameters.map((name) => ({ label: typed.text[0] + name })) };
  const others = tokensOf(text).filter((token) => token.from !== from);
  const ofGraph = namesOfGraph(before, others, known.summary);
  const options = ofGraph ?? wordsFor(text, others);
  // Enter takes a suggestion, so none is offered where the word may well be finished.
  const word = typed?.text.toUpperCase() ?? '';
  const isFinished = options.some(({ label }) => label.toUpperCase() === word) || (!ofGraph && word.length < 2);
  return explicit || !isFinished ? { from, options } : null;
}

/** The labels or properties, where one is due. */
function namesOfGraph(before: readonly Token[], all: readonly Token[], summary: Summary): Completion[] | undefined {
  const { citySummary, roadSummary } = summary;
  const elementsIn = (bracket: string | undefined): ElementSummary[] =>
    bracket === '(' ? [citySummary] : bracket === '[' ? [roadSummary] : [citySummary, roadSummary];
  const [owner, last] = [before.at(-2), before.at(-1)];
  if (last?.text === ':' && last.within !== '{')
    return elementsIn(last.within).flatMap(({ labels }) =>
      labels.map(({ name }) => ({ label: name, apply: asName(name), detail: 'label' })),
    );
  if (last?.text === '.') {
    const declared = all.findIndex(({ text }) => text === owner?.text);
    return propertiesOf(elementsIn(all[declared - 1]?.text));
  }
  if (last?.within !== '{' || !['{', ','].includes(last.text)) return undefined;
  const around = before[before.findLastIndex(({ text }) => text === '{') - 1]?.within;
  return around ? propertiesOf(elementsIn(around)) : undefined;
}

function propertiesOf(summaries: readonly ElementSummary[]): Completion[] {
  const properties = summaries.flatMap((summary) => summary.properties);
  return [
    { label: '_id', detail: 'text' },
    ...properties.map((each) => ({ label: each.name, apply: asName(each.name), detail: typesOf(each) })),
  ];
}

function wordsFor(text: string, tokens: readonly Token[]): Completion[] {
  const { keywords, functions } = readingOf(text).isAql ? AQL : GQL_AND_CYPHER;
  const variables = new Set(tokens.filter(({ kind }) => kind === 'name').map((token) => token.text));
  return [
    ...Array.from(variables, (label) => ({ label, detail: 'variable', boost: 2 })),
    ...keywords.map((label) => ({ label, boost: 1 })),
    ...functions.map((label) => ({ label, apply: `${label}(`, detail: 'function' })),
  ];
}

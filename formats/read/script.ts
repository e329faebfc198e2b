import { type Clause, dialectOf, isDashedEdge, readScript, type Script } from '../../engine/engine.js';
import type { Task } from '../../engine/graphs.js';
import { DEFAULT_LIMITS, WaylineError, withCode } from '../../engine/model.js';
import { ANNOTATION_COMMENT } from '../annotations.js';
import { giveWay, isTurnOver, paced } from '../input/pace.js';
import type { TextFile } from '../input/text-file.js';
import { PendingAnnotations } from '../json/annotations.js';
import { addNote, type FileSummary, type Part, type Sink } from '../records.js';

const LIMITS = { ...DEFAULT_LIMITS, maxQueryLength: Infinity, maxNesting: 128 };
const COMMENTS = /\/\*[\s\S]*?(?:\*\/|$)|(?:\/\/|--)[^\n]*/g;
/** How much of a statement's start tells what it is. */
const OPENING_CHARACTERS = 1000;
/** About what a parser takes between two pauses. */
const BYTES_PER_STEP = 2 ** 17;
/** What dumps have that means nothing here. */
const HOUSEKEEPING =
  /^(?::?(?:begin|commit)\b|:use\b|(?:create|drop)\s+(?:\w+\s+)?(?:index|constraint)\b|call\s+db\.await|schema\s+await\b)/i;
const HOUSEKEEPING_NOTE = 'Statements on indexes, constraints and transactions were left out.';
/** APOC passes each batch to the statement after it. */
const PARAMETER = /^\s*:param\s+(\w+)\s*=>/;

export function looksLikeScript(file: TextFile): boolean {
  const start =
    /^(?:(?:insert|create|match|merge)\s*(?:\s\w+\s*=\s*)?\(|create\s+(?:\w+\s+)?(?:graph|index|constraint)\s|use\s+\S+[\s;]+(?:insert|create|match|merge)\b|unwind\s|with\s+[[{]|load\s+csv\s|:(?:begin|param)\b|begin;?\s+(?:create|unwind|match|merge|commit)\b)/i;
  return start.test(openingOf(file.head));
}

function openingOf(text: string): string {
  return text.replace(COMMENTS, ' ').trim().slice(0, OPENING_CHARACTERS);
}

function* parse(text: string, { budget }: TextFile): Task<Script> {
  const dialect = yield* dialectOf(text.slice(0, DEFAULT_LIMITS.maxQueryLength));
  const reading = readScript(text, dialect === 'CYPHER' ? 'CYPHER' : 'GQL', LIMITS);
  for (let step = reading.next(); ; step = reading.next()) {
    if (step.done) return step.value;
    budget.heap.take(Math.min(BYTES_PER_STEP, text.length));
    yield;
  }
}

/** GQL or Cypher statements, parted by semicolons and run one at a time. */
export function scriptPart(file: TextFile): Part {
  const summary = file.summary('script');
  const plainFormat = summary.format;
  const annotations = new PendingAnnotations(file.budget, summary);
  async function readRoads(sink: Sink): Promise<void> {
    let declared: string | undefined;
    const idle = { count: 0, line: 0 };
    let batch: { readonly name: string; readonly list: string } | undefined;
    for await (const { text: written, line } of statementsOf(file, annotations, summary)) {
      const parameter = PARAMETER.exec(written);
      if (parameter !== null) batch = { name: parameter[1], list: written.slice(parameter[0].length).trim() };
      if (parameter !== null) continue;
      const text = written.replace(/^(\s*UNWIND\s+)\$(\w+)/i, (all, start: string, name: string) =>
        name === batch?.name ? start + batch.list : all,
      );
      const bare = openingOf(text);
      if (HOUSEKEEPING.test(bare)) addNote(summary, HOUSEKEEPING_NOTE);
      if (bare === '' || HOUSEKEEPING.test(bare)) continue;
      const keep = (clause: Clause): boolean => {
        if (clause.kind === 'delete' || clause.kind === 'dropGraph')
          throw new WaylineError('INVALID_QUERY', 'An import deletes nothing.', clause.at);
        if (clause.kind !== 'createGraph' && clause.kind !== 'use') return true;
        const name =
          clause.kind === 'createGraph' ? clause.name : String(clause.graph.kind === 'literal' && clause.graph.value);
        if (declared === undefined) sink.declareGraph(name, clause.kind === 'createGraph' ? clause.type : null);
        else if (name !== declared)
          throw new WaylineError('INVALID_QUERY', 'An import fills one graph. Split the script.', clause.at);
        declared = name;
        return false;
      };
      try {
        const script = await paced(parse(text, file));
        summary.format = `${script.dialect === 'CYPHER' ? 'Cypher' : 'GQL'} ${plainFormat}`;
        const clauses = script.statements[0].filter(keep);
        const isIdle = clauses.length > 0 && !(await sink.execute({ ...script, statements: [clauses] }));
        if (isIdle && !bare.includes('REMOVE n:`UNIQUE IMPORT') && idle.count++ === 0)
          idle.line = line + text.slice(0, text.search(/\S/)).split('\n').length - 1;
      } catch (thrown) {
        const error = withCode(thrown);
        if (!(error instanceof WaylineError)) throw error;
        const at = line + (error.line ?? text.slice(0, text.search(/\S/)).split('\n').length) - 1;
        throw new WaylineError(
          error.code,
          `${file.name}, line ${at}: ${error.message.replace(/Line \d+, column/, 'Column')}`,
        );
      }
    }
    if (idle.count > 0)
      addNote(
        summary,
        `${idle.count} statement(s) changed nothing, the first on line ${idle.line}. A MATCH may have found no city.`,
      );
  }
  return { summary, readRoads, readRestrictions: (sink) => annotations.addTo(sink) };
}

/** `line` is where each text starts. */
async function* statementsOf(
  file: TextFile,
  annotations: PendingAnnotations,
  summary: FileSummary,
): AsyncGenerator<{ text: string; line: number }> {
  const signs = /\\.|\/\*|\*\/|\/\/|--|['"`;]/g;
  let [statement, start, line, escapes] = ['', 1, 0, 0];
  /** What ends the string, name or comment that is open. */
  let closer: string | undefined;
  for await (const lines of file.lineBatches()) {
    for (const text of lines) {
      line++;
      if (closer === undefined && text.startsWith(`${ANNOTATION_COMMENT}{`)) {
        annotations.keep(text.slice(ANNOTATION_COMMENT.length), line);
        statement += '\n';
        if (isTurnOver()) await giveWay();
        continue;
      }
      let taken = 0;
      signs.lastIndex = 0;
      for (let match = signs.exec(text); match !== null; match = signs.exec(text)) {
        const [sign] = match;
        if (isTurnOver()) await giveWay();
        // A string is unescaped, and comments are blanked, without a pause.
        if (sign.length > 1 || text[match.index - 1] === sign)
          file.budget.check('values', ++escapes, 'a statement, counting escapes and comments,', start);
        if (closer !== undefined) {
          if (sign === closer) closer = undefined;
          // A backslash escapes only in strings, and a sign that meant nothing may hide the start of the next one.
          else if (sign[0] !== '\\' || closer === '`' || closer === '*/') signs.lastIndex = match.index + 1;
        } else if (sign === '//' || (sign === '--' && !isDashedEdge(text, match.index))) {
          break;
        } else if (sign === ';') {
          yield { text: statement + text.slice(taken, match.index), line: start };
          [statement, start, taken, escapes] = ['', line, match.index + 1, 0];
        } else if (sign === '/*' || '\'"`'.includes(sign)) {
          closer = sign === '/*' ? '*/' : sign;
        }
      }
      // The shells' own commands take no semicolon.
      const isCommand = closer === undefined && /^\s*(?::?(?:begin|commit)|schema await|:use \S+)\s*$/i.test(text);
      if (isCommand) addNote(summary, HOUSEKEEPING_NOTE);
      statement += isCommand && (text.includes(':') || statement.trim() === '') ? '\n' : `${text.slice(taken)}\n`;
      if (closer === undefined && taken === 0 && PARAMETER.test(text)) {
        yield { text: statement, line: start };
        [statement, start, escapes] = ['', line + 1, 0];
      }
      file.budget.check('characters', statement.length, 'a statement', start);
    }
  }
  yield { text: statement, line: start };
}

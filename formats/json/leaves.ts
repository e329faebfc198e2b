import { Tokenizer, TokenParser, TokenType } from '@streamparser/json';
import { isPlainObject } from '../../engine/graphs.js';
import { messageOf, WaylineError } from '../../engine/model.js';
import { ANNOTATION_LIST } from '../annotations.js';
import { fileError } from '../file-error.js';
import type { TextFile } from '../input/text-file.js';
import { addNote, type Contents, type FileSummary } from '../records.js';
import { checkItem, exactly, NOT_FINITE_NOTE, NonFiniteFilter } from './text.js';

/** What a list holds, by its name. `both` leaves that to each item. */
export const LISTS: ReadonlyMap<string, Contents | 'both'> = new Map([
  ...['features', 'elements', ANNOTATION_LIST].map((name) => [name, 'both'] as const),
  ...['nodes', 'vertices', 'cities'].map((name) => [name, 'cities'] as const),
  ...['edges', 'links', 'relationships', 'rels', 'roads'].map((name) => [name, 'roads'] as const),
]);
const WRAPPERS = ['graph', 'elements', 'data', 'options', 'network', 'result'];

/** A list or an object that is never held whole. */
export interface Container {
  readonly parent: Container | undefined;
  /** Empty for the document itself, and for an item of a list. */
  readonly name: string;
  readonly isList: boolean;
  /** Its names from the top, parted by dots. */
  readonly path: string;
}

/** A member of a container that is none itself, or an empty one. */
export interface Leaf {
  readonly container: Container;
  readonly key: string | number;
  readonly value: unknown;
  readonly line: number;
}

class ExactTokenizer extends Tokenizer {
  protected override parseNumber(text: string): number {
    return exactly(text) as number;
  }
}

function inside(parent: Container | undefined, name: string, isList: boolean): Container {
  return { parent, name, isList, path: [parent?.path, name].filter(Boolean).join('.') };
}

function isContainer(parent: Container, name: string, isList: boolean): boolean {
  if (parent.isList) return parent.name === 'graphs' && !isList;
  const isKeyedList = LISTS.has(parent.name) && !WRAPPERS.includes(parent.name);
  return isList || (!isKeyedList && (LISTS.has(name) || WRAPPERS.includes(name)));
}

/** An object under a name of the user's may be the graph too. It has been read whole by the time that shows. */
function unwrapped(leaf: Leaf): Leaf[] {
  const { container, key, value, line } = leaf;
  const holdsList = ([name, member]: [string, unknown]): boolean =>
    LISTS.has(name) && Array.isArray(member) && isPlainObject(member[0]);
  if (container.parent || container.isList || !isPlainObject(value) || !Object.entries(value).some(holdsList))
    return [leaf];
  const wrapper = inside(container, String(key), false);
  return Object.entries(value).flatMap(([name, member]): Leaf[] => {
    if (!Array.isArray(member)) return [{ container: wrapper, key: name, value: member, line }];
    const list = inside(wrapper, name, true);
    return member.map((item: unknown, index) => ({ container: list, key: index, value: item, line }));
  });
}

/** The leaves of a JSON document, a batch at a time. With `isOneItem`, the document is the only one. */
export async function* leavesOf(file: TextFile, summary: FileSummary, isOneItem = false): AsyncGenerator<Leaf[]> {
  const { budget } = file;
  const [tokenizer, parser, filter] = [new ExactTokenizer(), new TokenParser(), new NonFiniteFilter()];
  const leaves: Leaf[] = [];
  const open: Container[] = [];
  let [line, itemLine, name, isEmpty] = [1, 1, '', true];
  // What has been read of the leaf that is open.
  let [nesting, values, keys, characters] = [0, 0, 0, 0];
  tokenizer.onToken = (token) => {
    const type = token.token;
    const isOutside = nesting === open.length;
    if (isOutside) [values, keys, characters, itemLine] = [0, 0, 0, line];
    if (isOutside && type === TokenType.STRING) name = String(token.value);
    if (type === TokenType.LEFT_BRACE || type === TokenType.LEFT_BRACKET) {
      const [parent, isList] = [open.at(-1), type === TokenType.LEFT_BRACKET];
      if (isOutside && (parent === undefined ? !isOneItem : isContainer(parent, name, isList))) {
        open.push(inside(parent, parent?.isList === false ? name : '', isList));
        isEmpty = true;
      }
      budget.checkDepth(++nesting, line);
      values++;
    } else if (type === TokenType.RIGHT_BRACE || type === TokenType.RIGHT_BRACKET) nesting--;
    else if (type === TokenType.COMMA) values++;
    else if (type === TokenType.COLON) keys++;
    checkItem(values, keys, itemLine, budget);
    parser.write(token);
  };
  parser.onValue = ({ value, key = '', parent, stack }) => {
    if (stack.length > open.length) return;
    const hasEnded = stack.length < open.length;
    if (hasEnded) open.pop();
    const container = open.at(-1) ?? inside(undefined, '', true);
    if (!hasEnded || (isEmpty && open.length > 0))
      for (const leaf of unwrapped({ container, key, value, line: itemLine })) leaves.push(leaf);
    isEmpty = false;
    if (Array.isArray(parent)) parent.pop();
    else if (parent) Reflect.deleteProperty(parent, key);
  };
  const parsing = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      if (error instanceof WaylineError) throw error;
      throw fileError(file.name, `it is not valid JSON (${messageOf(error)}).`, line);
    }
  };
  const feed = (chunk: string): Leaf[] => {
    for (const [index, text] of chunk.split('\n').entries()) {
      if (index > 0) line++;
      parsing(() => tokenizer.write(index > 0 ? `\n${text}` : text));
    }
    return leaves.splice(0);
  };
  for await (const chunk of file.chunks()) {
    budget.check('characters', characters, 'an item', itemLine);
    characters += chunk.length;
    yield feed(filter.write(chunk, false));
  }
  yield feed(filter.write('', true));
  parsing(() => parser.isEnded || parser.end());
  if (filter.hasReplaced) addNote(summary, NOT_FINITE_NOTE);
}

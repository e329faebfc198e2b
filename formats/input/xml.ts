import { SaxesParser } from 'saxes';
import { messageOf, ownCopy, WaylineError } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import type { Budget } from './budget.js';

/** `tag` is `name` without its prefix. */
export type XmlEvent = { readonly name: string; readonly tag: string; readonly line: number; readonly text: string } & (
  | { readonly kind: 'open'; readonly attributes: Readonly<Record<string, string>> }
  | { readonly kind: 'close' }
);

/**
 * The tags, a batch at a time, each with the text between it and the one before. The parser knows only XML's five
 * entities and reads no DTD, so nothing expands and nothing is fetched.
 */
export async function* xmlEvents(
  chunks: AsyncIterable<string>,
  file: string,
  budget: Budget,
): AsyncGenerator<XmlEvent[]> {
  const parser = new SaxesParser();
  const events: XmlEvent[] = [];
  let [text, sinceTag, attributeCount, depth] = ['', 0, 0, 0];
  const localName = (name: string): string => name.slice(name.indexOf(':') + 1);
  const add = (event: XmlEvent): void => {
    events.push(event);
    text = '';
    sinceTag = attributeCount = 0;
  };
  const addText = (more: string): void => {
    text += more;
  };
  parser.on('doctype', (doctype) => {
    if (doctype.includes('<!ENTITY'))
      throw fileError(file, 'it declares XML entities, which are not expanded. Write their text out.', parser.line);
  });
  parser.on('attribute', () => budget.checkColumns(++attributeCount, 'a tag', parser.line));
  parser.on('opentag', ({ name, attributes }) => {
    budget.checkDepth(++depth, parser.line);
    add({ kind: 'open', name, tag: localName(name), line: parser.line, text, attributes });
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    add({ kind: 'close', name, tag: localName(name), line: parser.line, text: ownCopy(text) });
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  const parsing = (step: () => void): XmlEvent[] => {
    try {
      step();
    } catch (error) {
      if (error instanceof WaylineError) throw error;
      throw fileError(file, `it is not well-formed XML (${messageOf(error).slice(0, 200)})`, parser.line);
    }
    return events.splice(0);
  };
  for await (const chunk of chunks) {
    budget.check('characters', sinceTag, 'a tag or a text', parser.line);
    const batch = parsing(() => parser.write(chunk));
    if (batch.length === 0) sinceTag += chunk.length;
    yield batch;
  }
  yield parsing(() => parser.close());
}

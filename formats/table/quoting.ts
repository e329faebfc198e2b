import type { TextFile } from '../input/text-file.js';

/** Whether the line is well-formed when a quote inside quotes is written after `escape`. */
function isWellQuoted(line: string, delimiter: string, escapeSign: '"' | '\\'): boolean {
  let [isQuoted, isAtStart] = [false, true];
  for (let index = 0; index < line.length; index++) {
    const sign = line[index];
    if (!isQuoted) {
      isQuoted = isAtStart && sign === '"';
      isAtStart = sign === delimiter || (isAtStart && sign === ' ');
    } else if (sign === escapeSign && (escapeSign === '\\' || line[index + 1] === '"')) {
      index++;
    } else if (sign === '"') {
      while (line[index + 1] === ' ') index++;
      if ((line[index + 1] ?? delimiter) !== delimiter) return false;
      isQuoted = false;
    }
  }
  return !isQuoted;
}

/** MySQL, R and others write `\"` for `""`. A cell may also just end in a backslash, so the lines vote. */
export async function hasBackslashQuotes(file: TextFile, delimiter: string): Promise<boolean> {
  let [last, isPresent] = ['', false];
  for await (const chunk of file.chunks()) {
    isPresent = chunk.includes('\\"') || (last === '\\' && chunk[0] === '"');
    if (isPresent) break;
    last = chunk.at(-1) ?? last;
  }
  let votes = 0;
  if (isPresent) {
    await file.eachLine((line) => {
      if (line.includes('\\"'))
        votes += Number(isWellQuoted(line, delimiter, '\\')) - Number(isWellQuoted(line, delimiter, '"'));
    });
  }
  return votes > 0;
}

/** The text with its quotes doubled, as the standard has them. */
export async function* withDoubledQuotes(chunks: AsyncIterable<string> | Iterable<string>): AsyncGenerator<string> {
  let open = '';
  for await (const chunk of chunks) {
    const text = open + chunk;
    open = '';
    yield text.replace(/\\(["\\]|$)/g, (_, escaped: string) => {
      if (escaped === '') open = '\\';
      return escaped === '"' ? '""' : escaped;
    });
  }
  yield open;
}

import { isAscii } from 'node:buffer';
import chardet from 'chardet';
import iconv from 'iconv-lite';
import { quote } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import type { InputFile } from './input-file.js';

const MARKS: readonly (readonly [string, string])[] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** Bytes that Windows-1252 leaves undefined, and runs of accented letters longer than its languages have. */
const NOT_WESTERN = /[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{4}/;
/** Inside a word, these are letters of another code page rather than the signs that Windows-1252 has there. */
const SIGN_IN_WORD = /[a-z][\x82-\x84\x86-\x89\x8b\x9b\x9f\xa1-\xa9\xac\xae\xaf\xb1\xb3\xb6\xb8\xb9\xbc-\xbf][a-z]/i;
const UTF8_LETTER = /[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]/;

/** Reads the whole file where it must, since the first odd byte may come late. */
export async function detectEncoding(file: InputFile, chosen: string | undefined): Promise<string> {
  if (chosen !== undefined && !iconv.encodingExists(chosen))
    throw fileError(file.name, `--encoding ${quote(chosen)} is not known.`);
  const head = (await file.head(1024)).subarray(0, 1024);
  const hex = head.toString('hex', 0, 4);
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(head.toString('latin1'))?.[1].toLowerCase();
  const stated = chosen ?? MARKS.find(([mark]) => hex.startsWith(mark))?.[1] ?? wideEncoding(head);
  if (stated !== undefined && !/^utf-?8$/i.test(stated)) return stated;
  if (stated === undefined && head.includes(0))
    throw fileError(file.name, 'it is not text, nor an xlsx workbook or an OpenStreetMap PBF file.');
  if (stated === undefined && declared && !declared.startsWith('utf') && iconv.encodingExists(declared))
    return declared;
  if (await isUtf8(file)) return 'utf-8';
  if (stated !== undefined)
    throw fileError(file.name, 'it should be UTF-8, but is not. Name its encoding with --encoding.');
  return legacyEncoding(file);
}

/** UTF-16 without a mark shows in the zero bytes of its ASCII characters. */
function wideEncoding(head: Buffer): string | undefined {
  const zeros = [0, 0];
  for (const [index, byte] of head.entries()) if (byte === 0) zeros[index % 2]++;
  if (Math.max(...zeros) < head.length / 4 || Math.min(...zeros) > head.length / 16 || head.length === 0)
    return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

async function isUtf8(file: InputFile): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const decodes = (chunk: Buffer | undefined): boolean => {
    try {
      decoder.decode(chunk, { stream: chunk !== undefined });
      return true;
    } catch {
      return false;
    }
  };
  for await (const chunk of file.bytes()) if (!decodes(chunk)) return false;
  return decodes(undefined);
}

async function legacyEncoding(file: InputFile): Promise<string> {
  let line = 1;
  for await (const chunk of file.bytes()) {
    const text = chunk.toString('latin1');
    const lineAt = (index: number): number => line + (text.slice(0, index).match(/\r\n?|\n/g)?.length ?? 0);
    const odd = isAscii(chunk) ? null : (NOT_WESTERN.exec(text) ?? SIGN_IN_WORD.exec(text) ?? UTF8_LETTER.exec(text));
    if (odd !== null) {
      const guesses = chardet.analyse(chunk).filter(({ name }) => !/^(?:ASCII|UTF)/.test(name));
      const likely = guesses.slice(0, 3).map(({ name }) => name);
      const problem = UTF8_LETTER.test(odd[0])
        ? 'it may mix UTF-8 with another encoding'
        : 'its encoding is neither UTF-8 nor Windows-1252';
      throw fileError(
        file.name,
        `${problem}. Save it as UTF-8, or name the encoding with --encoding (perhaps ${likely.join(', ')}).`,
        lineAt(odd.index),
      );
    }
    line = lineAt(text.length);
  }
  return 'windows-1252';
}

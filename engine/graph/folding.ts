/** Lower-case letters that Unicode does not decompose, as people type them without the key. */
// biome-ignore format: a word list
const TYPED_AS: Readonly<Record<string, string>> = {
  ß: 'ss', æ: 'ae', œ: 'oe', þ: 'th', ȸ: 'db', ȹ: 'qp', ƕ: 'hv', ꜳ: 'aa', ꜵ: 'ao', ꜷ: 'au', ꝏ: 'oo', ᵫ: 'ue', ς: 'σ',
  ...Object.fromEntries(
    Object.entries({
      a: 'ⱥɑ', b: 'ƀɓƃ', c: 'ƈȼ', d: 'đðɖɗƌ', e: 'əǝɛɇ', f: 'ƒ', g: 'ǥɠɣ', h: 'ħɦⱨ', i: 'ıɨɩ', j: 'ȷɉ', k: 'ĸƙⱪ', l: 'łƚɫⱡ',
      n: 'ŋɲƞ', o: 'øɔɵ', p: 'ƥᵽ', q: 'ɋ', r: 'ɍɽ', s: 'ʃȿ', t: 'ŧƭʈⱦ', u: 'ʉʊ', v: 'ʋ', w: 'ⱳ', y: 'ƴɏ', z: 'ƶȥʒɀⱬ',
      "'": '‘’‛′ʹʻʼʽʾʿ',
    }).flatMap(([plain, letters]) => [...letters].map((letter) => [letter, plain])),
  ),
};

const UNTYPED = new RegExp(`[${Object.keys(TYPED_AS).join('')}]`, 'g');
const ASCII = /^[ -~]*$/;
const PLAIN_WORD = /^[a-z0-9]*$/;
/** Accents, and what cannot be seen, such as a soft hyphen. */
const MARKS = /[\p{M}\p{Cf}]/gu;
const SEPARATORS = /[^\p{L}\p{N}\p{So}]+/gu;
/** People type these or leave them out: O'Hare, D.C., Paral·lel. */
const OPTIONAL_SIGNS = /['`.·]/g;

/** Lower case, without accents and ligatures. It goes letter by letter, so a part of a text stays a part of it. */
export function fold(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase();
  const bare = text.replaceAll('´', "'").normalize('NFKD').toLowerCase().replace(MARKS, '');
  return bare.replace(UNTYPED, (letter) => TYPED_AS[letter]);
}

/** With one space for each run of punctuation and spaces. */
export function spaced(folded: string): string {
  return folded.replace(SEPARATORS, ' ');
}

/** The ways to type a folded name, as words: "l'aquila" gives "l aquila" and "laquila". */
export function spellingsOf(folded: string): string[] {
  if (PLAIN_WORD.test(folded)) return [folded];
  const apart = spaced(folded).trim();
  const bare = folded.replace(OPTIONAL_SIGNS, '');
  const joined = bare === folded ? apart : spaced(bare).trim();
  return joined === apart ? [apart] : [apart, joined];
}

/** Whether a text contains `search`, whatever the case, accents and punctuation of either. */
export function containsTest(search: string): (text: string) => boolean {
  const wanted = fold(search);
  // Punctuation at either end stands for the end of a word: "st." finds no Stockholm.
  const words = spaced(wanted);
  const forms = [words, ...spellingsOf(wanted).slice(1)].filter((form) => form.trim() !== '');
  const isOneWord = !words.includes(' ');
  return (text) => {
    const folded = fold(text);
    if (folded.includes(wanted)) return true;
    if (isOneWord) return folded.replace(OPTIONAL_SIGNS, '').includes(wanted);
    return spellingsOf(folded).some((spelling) => forms.some((form) => ` ${spelling} `.includes(form)));
  };
}

/** Text that a spreadsheet would run, or that already looks guarded. */
const RISKY = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

/** A leading apostrophe keeps a cell text. Numbers are never passed here, so negative ones stay numbers. */
export function guardFormula(text: string): string {
  return RISKY.test(text) ? `'${text}` : text;
}

export function unguardFormula(text: string): string {
  return text.startsWith("'") && RISKY.test(text) ? text.slice(1) : text;
}

/** Names come from users' files, and must not drive the terminal. */
export function printable(text: string): string {
  return text.replace(
    // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being replaced
    /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printError(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** A cost, without the noise of rounding. */
export const amount = (value: number): string => String(Number(value.toPrecision(12)));
export const roadCount = (count: number): string => `${count} road${count === 1 ? '' : 's'}`;

const WIDEST_COLUMN = 60;

export function alignColumns(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((widest, row) => Math.min(WIDEST_COLUMN, Math.max(widest, row[column].length)), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

/** A failed write, as to a full disk, then costs its text and not the process. */
export function tolerateFailures(stream: NodeJS.WriteStream): void {
  stream.removeAllListeners('error').on('error', () => undefined);
}

const BAR_WIDTH = 24;
const REDRAW_MS = 100;

/** One line that is redrawn, on a terminal only. */
export class ProgressLine {
  private drawnAt = 0;

  show(label: string, share: number): void {
    if (!process.stderr.isTTY || Date.now() - this.drawnAt < REDRAW_MS) return;
    this.drawnAt = Date.now();
    const done = Math.min(1, share || 0);
    const bar = '#'.repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
    const room = Math.max(10, (process.stderr.columns || 80) - BAR_WIDTH - 10);
    process.stderr.write(
      `\r\x1b[K[${bar}] ${String(Math.round(done * 100)).padStart(3)}% ${printable(label).slice(-room)}`,
    );
  }

  clear(): void {
    if (this.drawnAt > 0) process.stderr.write('\r\x1b[K');
  }
}

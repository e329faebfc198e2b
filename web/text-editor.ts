import { byId, element } from './dom.js';

/** The query box. Marks are drawn on a copy of its text that lies behind it. */
export class TextEditor {
  readonly input = byId<HTMLTextAreaElement>('text');
  private readonly marks = byId('text-marks');

  constructor() {
    this.input.addEventListener('input', () => this.clearMark());
    this.input.addEventListener('scroll', () => this.marks.scrollTo(0, this.input.scrollTop));
    this.input.addEventListener(
      'keydown',
      ({ key, ctrlKey, metaKey }) => key === 'Enter' && (ctrlKey || metaKey) && this.input.form?.requestSubmit(),
    );
  }

  clearMark(): void {
    this.marks.replaceChildren();
    this.input.removeAttribute('aria-invalid');
  }

  /** Marks the word at a line and column, both from 1, and puts the caret there. */
  mark(line: number, column: number): void {
    const text = this.input.value;
    const start = text.split('\n', line - 1).reduce((offset, before) => offset + before.length + 1, column - 1);
    const word = /^(?:[\p{L}\p{N}_]+|\S)/u.exec(text.slice(start))?.[0] ?? '';
    this.marks.replaceChildren(
      text.slice(0, start),
      element('mark', {}, word || ' '),
      `${text.slice(start + word.length)}\n`,
    );
    this.input.setAttribute('aria-invalid', 'true');
    this.input.focus();
    this.input.setSelectionRange(start, start);
    this.marks.scrollTo(0, this.input.scrollTop);
  }
}

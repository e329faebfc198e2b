import './editor.css';
import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  closeCompletion,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { Decoration, EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { complete, type KnownNames } from './completion.js';
import { tokensOf } from './tokens.js';

/** An error at a place in the text. Both numbers start at 1. */
export interface Problem {
  readonly message: string;
  readonly line: number;
  readonly column: number;
}

interface EditorHost {
  names(): KnownNames;
  onChange(): void;
  onRun(): void;
}

const highlighting = EditorView.decorations.compute(['doc'], ({ doc }) =>
  Decoration.set(
    tokensOf(doc.toString())
      .filter(({ kind }) => kind !== 'mark' && kind !== 'name')
      .map(({ kind, from, text }) => Decoration.mark({ class: `query-${kind}` }).range(from, from + text.length)),
  ),
);

/** The query box. Tab takes an open suggestion and otherwise leaves the box, so the keyboard is never trapped. */
export class Editor {
  private readonly view: EditorView;

  constructor(parent: HTMLElement, host: EditorHost) {
    const run = (view: EditorView): boolean => {
      closeCompletion(view);
      host.onRun();
      return true;
    };
    this.view = new EditorView({
      parent,
      extensions: [
        keymap.of([
          { key: 'Mod-Enter', run },
          { key: 'Ctrl-Enter', run },
          { key: 'Tab', run: acceptCompletion },
          ...closeBracketsKeymap,
          ...defaultKeymap,
          ...historyKeymap,
        ]),
        autocompletion({ override: [(context) => complete(context, host.names())], icons: false }),
        [highlighting, history(), lineNumbers(), bracketMatching(), closeBrackets(), EditorView.lineWrapping],
        placeholder('MATCH (c) RETURN c LIMIT 10'),
        EditorView.contentAttributes.of({
          id: 'query-text',
          tabindex: '0',
          'aria-label': 'Query',
          'aria-describedby': 'query-hint query-problem',
        }),
        EditorView.updateListener.of(({ docChanged }) => docChanged && host.onChange()),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    if (insert !== this.text) this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  /** Puts the text in place of the selection. */
  insert(text: string): void {
    this.view.dispatch(this.view.state.replaceSelection(text));
    this.view.focus();
  }

  /** Underlines the word at the problem, or the last one if the text ends too early. */
  mark(problem: Problem | undefined): void {
    const diagnostics = (problem ? [problem] : []).map((each) => {
      const offset = this.offsetOf(each);
      const tokens = tokensOf(this.text);
      const { from, text } = tokens.findLast((token) => token.from <= offset) ?? { from: offset, text: '' };
      return { from, to: from + text.length, severity: 'error' as const, message: each.message };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
    this.view.contentDOM.ariaInvalid = String(problem !== undefined);
  }

  goTo(problem: Problem): void {
    this.view.dispatch({ selection: { anchor: this.offsetOf(problem) }, scrollIntoView: true });
    this.view.focus();
  }

  isAtEnd(problem: Problem): boolean {
    return this.offsetOf(problem) >= this.text.trimEnd().length;
  }

  private offsetOf({ line, column }: Problem): number {
    const { doc } = this.view.state;
    const { from, to } = doc.line(Math.min(line, doc.lines));
    return Math.min(from + column - 1, to);
  }
}

import { element } from '../dom.js';
import { action, note } from './widgets.js';

export interface SavedQuery {
  readonly text: string;
  /** As typed. */
  readonly parameters: string;
}

const KEY = 'wayline-history';
const MAX_ENTRIES = 30;
const MAX_CHARACTERS = 20_000;

const isSaved = (entry: Partial<SavedQuery> | null): entry is SavedQuery =>
  typeof entry?.text === 'string' && typeof entry.parameters === 'string';

/** The last queries that ran, newest first. Other tabs share them, so each use reads them afresh. */
export class History {
  readonly view = element('div');

  constructor(private readonly onChoose: (query: SavedQuery) => void) {
    this.show();
  }

  add({ text, parameters }: SavedQuery): void {
    if (text.length + parameters.length > MAX_CHARACTERS) return;
    const others = this.read().filter((entry) => entry.text !== text || entry.parameters !== parameters);
    this.write([{ text, parameters }, ...others].slice(0, MAX_ENTRIES));
  }

  private read(): SavedQuery[] {
    try {
      return (JSON.parse(localStorage.getItem(KEY) ?? '[]') as (Partial<SavedQuery> | null)[]).filter(isSaved);
    } catch {
      return [];
    }
  }

  private write(entries: readonly SavedQuery[]): void {
    try {
      localStorage.setItem(KEY, JSON.stringify(entries));
      this.show();
    } catch {
      this.view.replaceChildren(note('This browser does not let the page keep a history.'));
    }
  }

  private show(): void {
    const items = this.read().map((entry) => {
      const label = element('code', { title: entry.text }, `${entry.text} ${entry.parameters}`);
      return element(
        'li',
        {},
        action(label, () => this.onChoose(entry)),
      );
    });
    const clear = action('Clear the history', () => {
      this.write([]);
      this.view.parentElement?.querySelector('summary')?.focus();
    });
    this.view.replaceChildren(
      note(
        `This browser keeps your last ${MAX_ENTRIES} queries of up to ${MAX_CHARACTERS.toLocaleString('en')} characters.`,
      ),
      ...(items.length > 0 ? [element('ol', { className: 'query-list' }, ...items), clear] : []),
    );
  }
}

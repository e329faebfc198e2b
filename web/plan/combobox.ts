import { element, Latest } from '../dom.js';

export interface Choice {
  readonly label: string;
  readonly detail?: string;
  take(): void;
}

interface Source {
  /** `typed` is empty until something has been typed. */
  choices(typed: string, signal: AbortSignal): Promise<Choice[]> | Choice[];
  /** Takes text that was typed and then entered or left, without a choice. */
  takeText(text: string): void;
}

let count = 0;

/** A text field with a list of choices below it, as the ARIA pattern has it. */
export class Combobox {
  private readonly list = element('ul', { id: `choices-${++count}`, className: 'choices', hidden: true });
  private readonly loading = new Latest();
  private choices: readonly Choice[] = [];
  private active = -1;
  private isTyped = false;

  constructor(
    readonly input: HTMLInputElement,
    private readonly source: Source,
  ) {
    Object.assign(input, { autocomplete: 'off', spellcheck: false });
    const roles = { role: 'combobox', 'aria-autocomplete': 'list', 'aria-controls': this.list.id };
    for (const [name, value] of Object.entries(roles)) input.setAttribute(name, value);
    this.list.setAttribute('role', 'listbox');
    this.list.setAttribute('aria-label', 'Suggestions');
    input.after(this.list);
    this.offer([]);
    input.addEventListener('input', () => {
      this.isTyped = true;
      void this.open();
    });
    input.addEventListener('click', () => void this.open());
    input.addEventListener('blur', () => this.commit());
    input.addEventListener('keydown', (event) => this.onKey(event));
    // The field keeps the focus, or it would take its text before the click arrives.
    this.list.addEventListener('mousedown', (event) => event.preventDefault());
  }

  /** Leaves alone what someone is typing. */
  setText(text: string): void {
    if (this.isTyped) return;
    this.input.value = text;
    this.input.removeAttribute('aria-invalid');
  }

  private async open(): Promise<void> {
    const signal = this.loading.next();
    this.activate(-1);
    try {
      const choices = await this.source.choices(this.isTyped ? this.input.value : '', signal);
      if (!signal.aborted) this.offer(choices);
    } catch {
      // Entering the text asks again, and reports the failure.
      if (!signal.aborted) this.offer([]);
    }
  }

  private close(): void {
    this.loading.next();
    this.offer([]);
  }

  private commit(choice?: Choice): void {
    const wasTyped = this.isTyped;
    this.isTyped = false;
    this.close();
    if (choice) choice.take();
    else if (wasTyped) this.source.takeText(this.input.value);
  }

  private offer(choices: readonly Choice[]): void {
    this.choices = choices;
    this.list.replaceChildren(
      ...choices.map((choice, index) => {
        const detail = element('span', { className: 'quiet' }, choice.detail ?? '');
        const properties = { id: `${this.list.id}-${index}`, onclick: () => this.commit(choice) };
        const option = element('li', properties, element('span', {}, choice.label), detail);
        option.setAttribute('role', 'option');
        return option;
      }),
    );
    this.list.hidden = choices.length === 0;
    this.input.setAttribute('aria-expanded', String(choices.length > 0));
    this.activate(-1);
  }

  private activate(index: number): void {
    this.active = index;
    const options = [...this.list.children];
    for (const [i, option] of options.entries()) option.setAttribute('aria-selected', String(i === index));
    if (options[index]) this.input.setAttribute('aria-activedescendant', options[index].id);
    else this.input.removeAttribute('aria-activedescendant');
    options[index]?.scrollIntoView({ block: 'nearest' });
  }

  private onKey(event: KeyboardEvent): void {
    const { length } = this.choices;
    if (event.isComposing) return;
    if (event.key === 'Enter') this.commit(this.choices[this.active]);
    else if (event.key === 'Escape') this.close();
    else if (event.key === 'ArrowDown' && length === 0) void this.open();
    else if (event.key === 'ArrowDown') this.activate((this.active + 1) % length);
    else if (event.key === 'ArrowUp') this.activate((this.active <= 0 ? length : this.active) - 1);
    else return;
    event.preventDefault();
  }
}

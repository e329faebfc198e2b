import { element } from '../dom.js';

type Content = Node | string;

const PAGE_SIZE = 50;

/** A button that looks like a link. */
export function action(label: Content, onclick: () => void): HTMLButtonElement {
  return element('button', { type: 'button', className: 'query-action', onclick }, label);
}

export function note(text: string): HTMLElement {
  return element('p', { className: 'query-note' }, text);
}

export function fold(id: string, title: string, ...content: Content[]): HTMLDetailsElement {
  return element('details', { id }, element('summary', {}, title), ...content);
}

/** A table that scrolls in its own box, and makes its rows a page at a time. */
export function pagedTable<Item>(
  title: string,
  columns: readonly string[],
  items: readonly Item[],
  cellsOf: (item: Item, index: number) => readonly Content[],
  pageSize = PAGE_SIZE,
): HTMLElement {
  const head = element('tr', {}, ...columns.map((name) => element('th', { scope: 'col' }, name)));
  const body = element('tbody');
  const table = element('table', {}, element('thead', {}, head), body);
  const box = element('div', { className: 'query-scroll', tabIndex: 0, role: 'group', ariaLabel: title }, table);
  const count = element('span');
  const more = action('Show more', () => {
    addPage();
    if (footer.hidden) box.focus();
  });
  const footer = element('p', { className: 'query-note' }, count, more);
  function addPage(): void {
    for (const item of items.slice(body.rows.length, body.rows.length + pageSize)) {
      const cells = cellsOf(item, body.rows.length).map((cell) => element('td', {}, cell));
      body.append(element('tr', {}, ...cells));
    }
    count.textContent = `The first ${body.rows.length.toLocaleString('en')} of ${items.length.toLocaleString('en')} are listed. `;
    footer.hidden = body.rows.length === items.length;
  }
  addPage();
  return element('div', {}, box, footer);
}

export function copyButton(source: HTMLElement, label: string): HTMLButtonElement {
  const button = action(label, async () => {
    getSelection()?.selectAllChildren(source);
    // Without HTTPS there is no clipboard, and the selected text has to do.
    button.textContent = await (navigator.clipboard?.writeText(source.textContent ?? '') ?? Promise.reject()).then(
      () => 'Copied',
      () => 'Press Ctrl+C',
    );
    setTimeout(() => button.replaceChildren(label), 2000);
  });
  return button;
}

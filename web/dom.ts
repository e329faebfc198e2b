export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** Strings become text nodes, so a name can never become markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function say(target: HTMLElement, message: string, isFailure = false): void {
  target.textContent = message;
  target.classList.toggle('failed', isFailure);
}

export function onSubmit(form: HTMLFormElement, handle: (fields: FormData) => unknown): void {
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    handle(new FormData(form));
  });
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count.toLocaleString('en')} ${count === 1 ? one : many}`;

/** Lets only the newest of overlapping requests finish. */
export class Latest {
  private controller = new AbortController();

  next(): AbortSignal {
    this.controller.abort();
    this.controller = new AbortController();
    return this.controller.signal;
  }
}

export function svgElement<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number> = {},
  ...children: (Node | string)[]
): SVGElementTagNameMap[Tag] {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** One of the symbols in index.html. */
export const icon = (name: string): SVGElement =>
  svgElement('svg', { class: 'icon', 'aria-hidden': 'true' }, svgElement('use', { href: `#icon-${name}` }));

export function iconButton(name: string, label: string, onclick: () => void): HTMLButtonElement {
  const button = element('button', { type: 'button', className: 'plain', title: label, onclick }, icon(name));
  button.setAttribute('aria-label', label);
  return button;
}

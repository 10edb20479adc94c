// Text goes into the page as text nodes, never as markup.

export function find<Found extends Element = HTMLElement>(selector: string, within: ParentNode = document): Found {
  const found = within.querySelector<Found>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

export function make<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  properties: Partial<HTMLElementTagNameMap[Name]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Name] {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
}

/** Leaves the options alone if they are the same, so that an open list stays open. */
export function fillSelect(id: string, options: [value: string, label: string][], chosen: string): void {
  const select = find<HTMLSelectElement>(`#${id}`);
  const key = JSON.stringify(options);
  if (key !== JSON.stringify([...select.options].map(({ value, textContent }) => [value, textContent]))) {
    select.replaceChildren(...options.map(([value, label]) => make("option", { value }, label)));
  }
  select.value = chosen;
  find(`#${id}-control`).hidden = options.length === 0;
}

// Builds elements. Text is only ever set as text, so no name or description can become markup.
import type { State } from '../page-data';

export type Child = Node | string | false | undefined;

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  fill(made, ...children);
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export function button(
  attributes: Record<string, string>,
  onClick: () => void,
  ...children: Child[]
): HTMLButtonElement {
  const made = element('button', { type: 'button', ...attributes }, ...children);
  made.addEventListener('click', onClick);
  return made;
}

export function checkbox(
  attributes: Record<string, string>,
  isChecked: boolean,
  onChange: () => void,
): HTMLInputElement {
  const made = element('input', { type: 'checkbox', ...attributes });
  made.checked = isChecked;
  made.addEventListener('change', onChange);
  return made;
}

/** Each state has a pattern as well as a colour. */
export function swatch(state: State): HTMLElement {
  return element('span', { class: `swatch ${state}`, 'aria-hidden': 'true' });
}

/** Redraws a part of the page, and gives the focus back to the control that has the same `data-key`. */
export function redraw(parent: HTMLElement, ...children: Child[]): void {
  const active = document.activeElement;
  const hadFocus = parent.contains(active);
  const key = active?.getAttribute('data-key');
  fill(parent, ...children);
  if (!hadFocus) return;
  const same = [...parent.querySelectorAll<HTMLElement>('[data-key]')].find(({ dataset }) => dataset.key === key);
  parent.tabIndex = -1;
  (same ?? parent).focus({ preventScroll: true });
}

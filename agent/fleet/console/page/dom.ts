/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
/// <reference lib="dom.asynciterable" />
import type { Tone } from "../protocol.ts";

type Tag = keyof HTMLElementTagNameMap;
type Child = Node | string | false | undefined;

/** Returns an element of index.html. */
export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no element "${id}"`);
  return found as T;
}

/** Makes an element. A string becomes text, never markup, which is what keeps the page safe. */
export function element<T extends Tag>(
  tag: T,
  attributes: Readonly<Record<string, string>> = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[T] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

/** Sets an element's text only if it differs, so that a screen reader does not repeat it. */
export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** Replaces an element's children only if they differ, so that focus and selection stay. */
export function setChildren(target: HTMLElement, children: readonly Node[]): void {
  const isSame = children.length === target.childNodes.length &&
    children.every((child, index) => child.isEqualNode(target.childNodes[index] ?? null));
  if (!isSame) target.replaceChildren(...children);
}

/** Sets a badge's word and color. */
export function setBadge(badge: HTMLElement, { label, tone }: { label: string; tone: Tone }): void {
  setText(badge, label);
  badge.dataset.tone = tone;
}

/** Makes a tinted box with a title. */
export function notice(tone: Tone, title: string, ...body: readonly Child[]): HTMLElement {
  const content = element("div", {}, element("strong", {}, title), ...body);
  return element("div", { class: "notice", "data-tone": tone }, content);
}

/** Makes one choice of a row of segments. */
export function segment(group: string, value: string, ...label: readonly Child[]): HTMLElement {
  return element("label", {}, element("input", { type: "radio", name: group, value }), ...label);
}

/** Picks one of a row of segments. */
export function pickSegment(row: HTMLElement, value: string): void {
  for (const input of row.querySelectorAll("input")) input.checked = input.value === value;
}

/** Calls back with the value of whichever button inside `parent` is pressed. */
export function onButton(parent: HTMLElement, pressed: (value: string) => void): void {
  parent.addEventListener("click", ({ target }) => {
    const button = (target as Element).closest("button");
    if (button) pressed(button.value);
  });
}

/** Returns a dialog of index.html, which its close button and a click outside it close. */
export function dialogById(id: string): HTMLDialogElement {
  const dialog = byId<HTMLDialogElement>(id);
  dialog.setAttribute("closedby", "any");
  dialog.querySelector("header .close")?.addEventListener("click", () => dialog.close());
  return dialog;
}

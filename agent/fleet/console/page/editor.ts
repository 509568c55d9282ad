import type { Span, Tone } from "../protocol.ts";
import { byId, element } from "./dom.ts";

/** A key with its colon, another string, or a number, true, false or null. */
const TOKEN = /("(?:[^"\\]|\\.)*"\s*:)|"(?:[^"\\]|\\.)*"?|([\w.+-]+)/g;
const MOST_COLORED_CHARACTERS = 50_000;

/** A stretch of the text to underline. */
export interface Mark extends Span {
  readonly tone: Tone;
}

/** A text area with line numbers, colors for JSON, and marks. */
export class Editor {
  readonly #area = byId<HTMLTextAreaElement>("text");
  readonly #lines = byId("lines");

  constructor(onInput: () => void) {
    this.#area.addEventListener("input", () => {
      this.mark([]);
      onInput();
    });
    this.#area.addEventListener("beforeinput", (event) => this.#keepIndent(event));
    this.mark([]);
  }

  get text(): string {
    return this.#area.value;
  }

  set text(text: string) {
    this.#area.value = text;
    this.#area.setSelectionRange(0, 0);
    this.mark([]);
    byId("editor").scrollTo(0, 0);
  }

  /** Returns the line, from 1, that holds an offset. */
  lineAt(offset: number): number {
    return this.text.slice(0, offset).split("\n").length;
  }

  /** Draws the text with these marks and no others. */
  mark(marks: readonly Mark[]): void {
    const { text } = this;
    const isColored = text.length <= MOST_COLORED_CHARACTERS && text.trimStart().startsWith("{");
    const ordered = marks.toSorted((a, b) => a.start - b.start);
    const lines = document.createDocumentFragment();
    let offset = 0;
    for (const line of text.split("\n")) {
      lines.append(drawLine(line, offset, ordered, isColored));
      offset += line.length + 1;
    }
    this.#lines.replaceChildren(lines);
    this.#area.ariaInvalid = String(marks.some(({ tone }) => tone === "bad"));
  }

  /** Takes the focus, and selects a span and brings it into view if one is given. */
  focus(span?: Span): void {
    this.#area.focus({ preventScroll: span !== undefined });
    if (!span) return;
    this.#area.setSelectionRange(span.start, span.end);
    this.#lines.children[this.lineAt(span.start) - 1]?.scrollIntoView({ block: "center" });
  }

  #keepIndent(event: InputEvent): void {
    if (event.inputType !== "insertLineBreak") return;
    const before = this.text.slice(0, this.#area.selectionStart);
    const [indent = ""] = /^[ \t]*/.exec(before.slice(before.lastIndexOf("\n") + 1)) ?? [];
    // The only way to insert text that Undo can take back.
    if (indent && document.execCommand("insertText", false, `\n${indent}`)) event.preventDefault();
  }
}

function drawLine(
  line: string,
  offset: number,
  marks: readonly Mark[],
  isColored: boolean,
): HTMLElement {
  const row = element("div");
  const append = (text: string): void => row.append(...isColored ? colored(text) : [text]);
  let drawn = 0;
  for (const { start, end, tone } of marks) {
    const [from, to] = [Math.max(start - offset, drawn), Math.min(end - offset, line.length)];
    if (from >= to) continue;
    append(line.slice(drawn, from));
    row.append(element("mark", { "data-tone": tone }, line.slice(from, to)));
    row.dataset.tone = tone;
    drawn = to;
  }
  append(line.slice(drawn));
  return row;
}

function colored(text: string): (Node | string)[] {
  const parts: (Node | string)[] = [];
  let drawn = 0;
  for (const { 0: token, 1: key, 2: literal, index } of text.matchAll(TOKEN)) {
    if (!key && !literal) continue;
    parts.push(
      text.slice(drawn, index),
      element("span", { class: key ? "key" : "literal" }, token),
    );
    drawn = index + token.length;
  }
  return [...parts, text.slice(drawn)];
}

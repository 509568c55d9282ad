import type { VNode } from "preact";
import type { Span, Tone } from "../../protocol.ts";

/** A key with its colon, another string, or a number, true, false or null. */
const TOKEN = /("(?:[^"\\]|\\.)*"\s*:)|"(?:[^"\\]|\\.)*"?|([\w.+-]+)/g;
const MOST_COLORED_CHARACTERS = 50_000;

/** A stretch of the text to underline. */
export interface Mark extends Span {
  readonly tone: Tone;
}

/** Returns the line, from 1, that holds an offset. */
export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** Selects a span of the editor's text, and brings it into view. */
export function selectSpan({ start, end }: Span): void {
  const area = document.querySelector<HTMLTextAreaElement>("#text");
  if (!area) return;
  area.focus({ preventScroll: true });
  area.setSelectionRange(start, end);
  area.previousElementSibling?.children[lineAt(area.value, start) - 1]
    ?.scrollIntoView({ block: "center" });
}

interface EditorProps {
  readonly text: string;
  readonly marks: readonly Mark[];
  readonly onChange: (text: string) => void;
}

/** A text area with line numbers, colors for JSON, and marks. */
export function Editor({ text, marks, onChange }: EditorProps): VNode {
  const isColored = text.length <= MOST_COLORED_CHARACTERS && text.trimStart().startsWith("{");
  const ordered = marks.toSorted((a, b) => a.start - b.start);
  let next = 0;
  const lines = text.split("\n").map((line) => {
    const offset = next;
    next += line.length + 1;
    return drawLine(line, offset, ordered, isColored);
  });
  return (
    <div class="editor">
      <div class="sheet">
        <div class="lines" aria-hidden="true">{lines}</div>
        <textarea
          id="text"
          rows={1}
          aria-label="Message"
          aria-describedby="findings"
          aria-invalid={marks.some(({ tone }) => tone === "bad")}
          placeholder="Type plain text, or a message in JSON"
          spellcheck={false}
          autocapitalize="off"
          value={text}
          onInput={(event) => onChange(event.currentTarget.value)}
          onBeforeInput={keepIndent}
        />
      </div>
    </div>
  );
}

function keepIndent(event: InputEvent): void {
  if (event.inputType !== "insertLineBreak") return;
  const { value, selectionStart } = event.target as HTMLTextAreaElement;
  const before = value.slice(0, selectionStart);
  const [indent = ""] = /^[ \t]*/.exec(before.slice(before.lastIndexOf("\n") + 1)) ?? [];
  // The only way to insert text that Undo can take back.
  if (indent && document.execCommand("insertText", false, `\n${indent}`)) event.preventDefault();
}

function drawLine(line: string, offset: number, marks: readonly Mark[], isColored: boolean): VNode {
  const parts: (VNode | string)[] = [];
  const append = (text: string): unknown => parts.push(...isColored ? colored(text) : [text]);
  let [drawn, lineTone] = [0, undefined as Tone | undefined];
  for (const { start, end, tone } of marks) {
    const [from, to] = [Math.max(start - offset, drawn), Math.min(end - offset, line.length)];
    if (from >= to) continue;
    append(line.slice(drawn, from));
    parts.push(<mark data-tone={tone}>{line.slice(from, to)}</mark>);
    [drawn, lineTone] = [to, tone];
  }
  append(line.slice(drawn));
  return <div data-tone={lineTone}>{parts}</div>;
}

function colored(text: string): (VNode | string)[] {
  const parts: (VNode | string)[] = [];
  let drawn = 0;
  for (const { 0: token, 1: key, 2: literal, index } of text.matchAll(TOKEN)) {
    if (!key && !literal) continue;
    parts.push(text.slice(drawn, index), <span class={key ? "key" : "literal"}>{token}</span>);
    drawn = index + token.length;
  }
  return [...parts, text.slice(drawn)];
}

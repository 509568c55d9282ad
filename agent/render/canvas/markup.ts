import { parseColor } from "../../../schemas/canvas_values.ts";
import { cleanLine, LINE_BREAK } from "../text/text.ts";

/** Text with a colour for each of its UTF-16 units. */
export interface ColoredText {
  readonly text: string;
  readonly colors: readonly string[];
}

const TAG = /(\[\/?[\w#]{1,16}\])/;

/** Does ahead what shaping would do, so that places in the text stay as they are. */
function tidy(text: string): string {
  return text.split(LINE_BREAK).map(cleanLine).join("\n");
}

/** Colours text. With `hasMarkup`, `[red]…[/red]` changes colour; other brackets stay as text. */
export function colorText(value: string, color: string, hasMarkup: boolean): ColoredText {
  const open = [color];
  const colors: string[] = [];
  let text = "";
  for (const piece of hasMarkup ? value.split(TAG) : [value]) {
    const isTag = hasMarkup && TAG.test(piece);
    const named = isTag ? parseColor(piece.replace(/[[\]/]/g, "")) : undefined;
    if (named === undefined) {
      text += tidy(piece);
      while (colors.length < text.length) colors.push(open.at(-1)!);
    } else if (!piece.startsWith("[/")) open.push(named);
    else if (open.length > 1) open.pop();
  }
  return { text, colors };
}

/** Splits coloured text at its line breaks. */
export function linesOf({ text, colors }: ColoredText): ColoredText[] {
  let start = 0;
  return text.split("\n").map((piece) => {
    const part = { text: piece, colors: colors.slice(start, start + piece.length) };
    start += piece.length + 1;
    return part;
  });
}

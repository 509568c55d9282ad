// Data stays text: where a field's text is read as markup, the data in it is escaped.

/** How the text of a field is read. `colors` is a canvas's `[red]` and the like. */
export type Markup = "plain" | "markdown" | "svg" | "colors";

/** Stands for a backslash until the string is whole, so that `capture` cannot escape twice. */
const MARK = "\ufdd0";
const ZERO_WIDTH_SPACE = "\u200b";
const INLINE = /(?<!\ufdd0)[\\`*_[\]<>|~&]/g;
/** What makes a heading, a list or a rule, if the value happens to start or end a line. */
const BLOCK = /(?<=^ ?)[#+=-](?!\d)|(?<=^ ?\d{1,9})[.)](?= |$)|(?<= )#(?=#{0,6} ?$)/g;

/** Makes a value safe to put into a field. */
export function escapeValue(text: string, markup: Markup): string {
  if (markup === "colors") return text.replaceAll("[", `[${ZERO_WIDTH_SPACE}`);
  if (markup === "svg") return text.replace(/[<>&"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
  if (markup === "plain") return text;
  // With nothing between them, the stars of **{{ value }}** would be drawn.
  return text.replace(/\s+/g, " ").replace(INLINE, `${MARK}$&`).replace(BLOCK, `${MARK}$&`) ||
    ZERO_WIDTH_SPACE;
}

/** Finishes a string whose values {@linkcode escapeValue} has escaped. */
export function finishEscapes(text: string, markup: Markup): string {
  // As entities, since a mark that the data brought itself must not become a backslash.
  return markup === "markdown"
    ? text.replace(/\ufdd0(.?)/gsu, (_, sign) => sign && `&#${sign.codePointAt(0)};`)
    : text;
}

/** Returns how a field of a node or an element is read. */
export function markupOf(owner: Readonly<Record<string, unknown>>, key: string): Markup {
  if (owner.type === "markdown" && key === "text") return "markdown";
  if (owner.parse_colors && key === "value") return "colors";
  const isSvg = owner.type === "image" && key === "data" && String(owner.data).includes("<svg");
  return isSvg ? "svg" : "plain";
}

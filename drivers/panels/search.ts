import type { Panel } from "../panel.ts";
import { PANELS } from "./mod.ts";

const PIXELS = /^(\d+)x(\d+)$/;
/** Such as `7.5`, `7,5"`, `7.5in` and `7.5-inch`. */
const INCHES = /^(\d+)(?:[.,](\d+))?-?(?:"|″|”|''|in|inch|inches)?$/;
/** What shops put in every panel's name. */
const FILLER = /^(?:"|in|inch|inches|e-?paper|e-?ink|display|hat\+?|module|panel)$/;
/** How shops count a panel's inks, as in `three-colour` and `7-colour`. */
const INK_COUNT = /(?<![\w.,])(?:([2-7])-|(two|three|tri|four|six|seven)[- ]?)colours?\b/g;
const NUMBERS: Record<string, number> = { two: 2, three: 3, tri: 3, four: 4, six: 6, seven: 7 };
/** Shorter words, such as the B of "7.5 B", must match whole. */
const SHORTEST_PREFIX = 3;

/** The panels that match every word: inches, pixels as `800x480`, an ink, or part of a name or id. */
export function searchPanels(query: string): Panel[] {
  const text = query.toLowerCase().replace(/\s+/g, " ").replace(/(?<=\d) ?[x×*] ?(?=\d)/g, "x")
    .replaceAll("color", "colour").replace(/spectra ?6|\be6\b/g, "spectra")
    .replace(INK_COUNT, (_, digit, name) => `${digit ?? NUMBERS[name]}inks`);
  const words = text.split(/[ ()/]|,(?!\d)/).filter((word) => word !== "" && !FILLER.test(word));
  return PANELS.filter((panel) => words.every((word) => matches(panel, word)));
}

function matches(panel: Panel, word: string): boolean {
  const { id, name, width, height, inches, colors, controller = "" } = panel;
  if (PIXELS.test(word)) return word === `${width}x${height}` || word === `${height}x${width}`;
  const [, whole, fraction] = INCHES.exec(word) ?? [];
  if (fraction) return inches === Number(`${whole}.${fraction}`);
  if (whole) return [Math.floor(inches), width, height].includes(Number(whole));
  const inks = colors.length;
  const kinds = [`${inks}inks`, inks > 2 ? "colour" : "mono", inks === 6 ? "spectra" : ""];
  const names = [name, id, controller, ...colors, ...kinds].join(" ").toLowerCase().split(
    /[^\w.]+/,
  );
  if (word.length < SHORTEST_PREFIX) return names.includes(word);
  return names.some((known) => known.startsWith(word)) ||
    (word.includes("-") && `${id} ${name.toLowerCase()}`.includes(word));
}

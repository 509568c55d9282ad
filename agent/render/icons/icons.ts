import type { Ink } from "../../../drivers/frame.ts";
import { didYouMean, quote } from "../../../schemas/nearest.ts";
import { Rejection } from "../../../schemas/problem.ts";
import type { Surface } from "../surface.ts";
import { type GlyphMask, packageFile, Rasterizer } from "../text/freetype.ts";

/** How much of an icon's square lies above the font's baseline. */
export const ICON_ASCENT = 0.875;

const NAME_AND_CODE_POINT = /"([\w-]+)": ([0-9A-F]+)/g;
const SUGGESTIONS = 3;

let font: { codePoints: Map<string, number>; rasterizer: Rasterizer } | undefined;
let aliases: Map<string, string> | undefined;

function openFont(): NonNullable<typeof font> {
  const list = Deno.readTextFileSync(packageFile("@mdi/font/scss/_variables.scss"));
  const entries = list.matchAll(NAME_AND_CODE_POINT);
  return {
    codePoints: new Map(entries.map(([, name, hex]) => [name!, parseInt(hex!, 16)])),
    rasterizer: new Rasterizer(packageFile("@mdi/font/fonts/materialdesignicons-webfont.ttf")),
  };
}

/** Maps each icon's other names to its own. The list is large, so it is read only for an unknown name. */
function readAliases(): Map<string, string> {
  const icons: { name: string; aliases: string[] }[] = JSON.parse(
    Deno.readTextFileSync(packageFile("@mdi/svg/meta.json")),
  );
  // Where icons share an alias, the first has it, as in OpenEPaperLink.
  return new Map(
    icons.toReversed().flatMap(({ name, aliases }) =>
      aliases.map((alias) => [simplify(alias), name])
    ),
  );
}

function simplify(name: string): string {
  return name.trim().toLowerCase().replace(/^mdi[:-]/, "").replace(/[\s_]+/g, "-");
}

/** Among so many names a short word is near to all sorts: "sun" is not a slip for "bus". */
function suggest(plain: string, names: readonly string[]): string {
  const related = names.filter((known) => `-${known}`.includes(`-${plain}`));
  return didYouMean(plain, related, SUGGESTIONS) || didYouMean(plain, names, SUGGESTIONS);
}

/** Gives an icon's pixels for a square of `size` pixels. */
export type Icon = (size: number) => GlyphMask;

/** Finds one of the Material Design Icons by its name or an alias, or rejects `path` with the nearest names. */
export function findIcon(name: string, path: string, suggests = true): Icon {
  const { codePoints, rasterizer } = font ??= openFont();
  const plain = simplify(name);
  // Home Assistant's weather states have "partlycloudy" for "partly-cloudy".
  const codePoint = codePoints.get(plain.replace("partlycloudy", "partly-cloudy")) ??
    codePoints.get((aliases ??= readAliases()).get(plain) ?? "");
  const glyph = codePoint === undefined ? undefined : rasterizer.glyphOf(codePoint);
  if (glyph !== undefined) return (size) => rasterizer.mask(glyph, size);
  const hint = suggests ? suggest(plain, [...codePoints.keys()]) : "";
  throw Rejection.at(path, `Material Design Icons has no ${quote(name)}${hint}`);
}

/** Draws an icon in a square, whose top left corner is at `x`, `y`. */
export function drawIcon(
  icon: Icon,
  surface: Surface,
  x: number,
  y: number,
  side: number,
  ink: Ink,
): void {
  const mask = icon(side);
  surface.drawMask(mask, x + mask.left, y + Math.round(side * ICON_ASCENT) - mask.top, ink);
}

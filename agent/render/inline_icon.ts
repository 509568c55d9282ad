import type { Ink } from "../../drivers/frame.ts";
import { joinPath } from "../../schemas/problem.ts";
import type { Surface } from "./surface.ts";
import type { Context } from "./widget.ts";

/** Draws an icon in a square, whose top left corner is at `x`, `y`. */
export type InlineIcon = (surface: Surface, x: number, y: number, side: number, ink: Ink) => void;

/** Finds the icon that a node's `icon` field names. An empty name, as from a template, is none. */
export async function loadInlineIcon(
  name: string | undefined,
  context: Context,
): Promise<InlineIcon | undefined> {
  if (!name?.trim()) return undefined;
  const { findIcon, ICON_ASCENT } = await import("./icons/icons.ts");
  const icon = findIcon(name, joinPath(context.path, "icon"));
  return (surface, x, y, side, ink) => {
    const mask = icon(side);
    surface.drawMask(mask, x + mask.left, y + Math.round(side * ICON_ASCENT) - mask.top, ink);
  };
}

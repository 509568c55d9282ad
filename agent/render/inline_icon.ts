import type { Ink } from "../../drivers/frame.ts";
import { joinPath } from "../../schemas/problem.ts";
import type { Surface } from "./surface.ts";
import type { Context } from "./widget.ts";

/** Draws the icon that stands in a header or a stat. */
export type InlineIcon = (surface: Surface, x: number, y: number, side: number, ink: Ink) => void;

/** Finds the icon that a node's `icon` field names. An empty name, as from a template, is none. */
export async function loadInlineIcon(
  name: string | undefined,
  context: Context,
): Promise<InlineIcon | undefined> {
  if (!name?.trim()) return undefined;
  const { drawIcon, findIcon } = await import("./icons/icons.ts");
  const icon = findIcon(name, joinPath(context.path, "icon"));
  return (...where) => drawIcon(icon, ...where);
}

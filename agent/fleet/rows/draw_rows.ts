import { COLORS, type Size } from "../../../drivers/frame.ts";
import { setImmediate } from "node:timers/promises";
import { PANELS } from "../../../drivers/panels/mod.ts";
import { parsePayload } from "../../../schemas/payload.ts";
import { type Problem, Rejection } from "../../../schemas/problem.ts";
import { requirePanel } from "../../config/hardware.ts";
import { renderProcess } from "../../render/process/render_process.ts";
import { createImageFetcher } from "../../render/image/fetch.ts";
import type { Drawing, DrawOptions } from "../../render/message.ts";
import { encodePayload, type Payload } from "../requests.ts";
import type { Row } from "./rows.ts";
import type { Sign } from "../sign.ts";

/** Drawing never waits for I/O, so it must step aside for the connection and for signals. */
const TURN_MS = 50;
const REMEMBERED_IMAGES = 16;
/** More sizes than all the panels have in any rotation are not the word of real signs. */
const MOST_TRIALS = 2 * PANELS.length;
const LONGEST_SIDE = Math.max(...PANELS.flatMap(({ width, height }) => [width, height]));
const LARGEST_PANEL = PANELS.reduce((a, b) => b.width * b.height > a.width * a.height ? b : a);

type ScreenFormat = Pick<DrawOptions, "width" | "height" | "colors">;

/** What the controller needs to draw as the signs do. */
export interface DrawingOptions {
  /** The panel of a sign that has published no status, unless its row names one. */
  readonly panel?: string | undefined;
  /** Font files and folders, as the signs' `fonts` key lists them. */
  readonly fonts?: readonly string[] | undefined;
  /** The origins that an image's `url` may name. */
  readonly allow?: readonly string[] | undefined;
  /** False saves time where `onDrawn` has no use for the `pages`. Default: true. */
  readonly pictures?: boolean | undefined;
  readonly signal?: AbortSignal | undefined;
  /**
   * Called after each row. `drawing` is undefined if its panel is not known; `warnings` are then
   * those that even the largest panel gives.
   */
  readonly onDrawn?:
    | ((row: Row, drawing: Drawing | undefined, warnings: readonly Problem[]) => void)
    | undefined;
}

/**
 * Draws every row for its sign's panel. A row whose panel is not known is tried on the largest,
 * which still finds a wrong check digit or a broken image.
 *
 * @throws {Rejection} with every row that cannot be drawn.
 */
export async function drawRows(
  rows: readonly Row[],
  signs: ReadonlyMap<string, Sign>,
  { panel, fonts = [], allow = [], signal, onDrawn, pictures = true }: DrawingOptions = {},
): Promise<void> {
  // Loaded here, so that a controller which only sends and watches does without the renderer.
  const { drawMessage } = await import("../../render/message.ts");
  const fetchImage = remembering(createImageFetcher(allow));
  const problems: Problem[] = [];
  let turnEndsAt = 0;
  for (const row of rows) {
    if (performance.now() > turnEndsAt) {
      await setImmediate();
      signal?.throwIfAborted();
      turnEndsAt = performance.now() + TURN_MS;
    }
    try {
      const format = formatOf(signs.get(row.sign), row.panel ?? panel);
      const { width, height, colors } = format ?? LARGEST_PANEL;
      const message = parsePayload(encodePayload(row.message));
      const options = { width, height, colors, fonts, fetchImage, pictures: pictures && !!onDrawn };
      const drawing = await drawMessage(message, options);
      onDrawn?.(row, format && drawing, drawing.warnings);
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      for (const { path, message } of error.errors) {
        problems.push({ path: [`row ${row.row}`, path].filter(Boolean).join(", "), message });
      }
    }
  }
  if (problems.length > 0) throw new Rejection(problems);
}

/**
 * Draws a message for each kind of screen among `signs`, so that one which none of them can show
 * never replaces what the broker retains. An image at a `url` is left to the signs, as only they
 * know which origins they allow.
 *
 * @throws {Rejection} if it can be drawn for none of them.
 */
export async function tryDrawing(payload: Payload, signs: Iterable<Sign>): Promise<void> {
  const message = parsePayload(encodePayload(payload));
  if (typeof message.content === "string" && !message.data) return;
  const kinds = new Map<string, ScreenFormat>();
  for (const sign of signs) {
    const { width, height, colors } = formatOf(sign, undefined) ?? LARGEST_PANEL;
    if (kinds.size < MOST_TRIALS) kinds.set(`${width}x${height}`, { width, height, colors });
    else return;
  }
  let refusal: Rejection | undefined;
  for (const { width, height, colors } of kinds.size > 0 ? kinds.values() : [LARGEST_PANEL]) {
    try {
      await renderProcess.draw(encodePayload(payload), { width, height, colors });
      return;
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      if (error.errors.some(({ path }) => path.endsWith(".url"))) return;
      refusal ??= error;
    }
  }
  throw refusal;
}

/** Returns the sizes that a picture must serve. A sign that has not told its own may have any. */
export function screensOf(signs: readonly Sign[]): Size[] {
  const any = { width: LONGEST_SIDE, height: LONGEST_SIDE };
  return signs.length === 0 ? [any] : signs.map((sign) => formatOf(sign, undefined) ?? any);
}

/** A status is anyone's word, so a size that no panel has is not drawn at. */
function formatOf(sign: Sign | undefined, panel: string | undefined): ScreenFormat | undefined {
  const isSide = (side: number): boolean =>
    Number.isInteger(side) && side > 0 && side <= LONGEST_SIDE;
  const status = sign?.status;
  if (status && isSide(status.width) && isSide(status.height)) {
    return {
      ...status,
      colors: COLORS.filter((color) => status.colors.includes(color)),
    };
  }
  return panel === undefined ? undefined : requirePanel(panel);
}

/** A logo on every label is fetched once. */
function remembering<T>(fetchImage: (url: string) => T): (url: string) => T {
  const recent = new Map<string, T>();
  return (url) => {
    const image = recent.get(url) ?? fetchImage(url);
    recent.delete(url);
    recent.set(url, image);
    if (recent.size > REMEMBERED_IMAGES) recent.delete(recent.keys().next().value!);
    return image;
  };
}

import { type Color, createFrame, type Frame, type Size } from "../../drivers/frame.ts";
import type { Content, ContentNode } from "../../schemas/content.ts";
import { joinPath, type Problem } from "../../schemas/problem.ts";
import { once } from "./cache.ts";
import { childrenOf } from "./layout/defaults.ts";
import { Item } from "./layout/item.ts";
import { largestThat } from "./numbers.ts";
import { prepareWidget } from "./registry.ts";
import { centerIn, Surface } from "./surface.ts";
import type { FontOptions } from "./text/fonts.ts";
import type { Typesetter } from "./text/text.ts";
import type { Context } from "./widget.ts";

/** The sign to draw for. */
export interface RenderOptions extends Size, FontOptions {
  readonly colors: readonly Color[];
  /** Where the content stands in its message; `content` by default. */
  readonly path?: string;
  /** Fetches an image's `url`. Without it, a `url` is rejected. */
  readonly fetchImage?: (url: string) => Promise<Uint8Array>;
}

/** A picture, and what is imperfect in it. */
export interface Rendering {
  readonly frame: Frame;
  readonly warnings: Problem[];
}

/** The margin around a sign, as a share of its shorter side. */
const MARGIN = 0.045;
/** Normal text is at most this share of the side of a square of the sign's area. */
const LARGEST_EM = { usual: 0.125, sparse: 0.24 };
/** A sign of a few words gets larger text, as long as they fill no more than this share of it. */
const SPARSE_FILL = 0.9;
/** Codes bring their own quiet zone, and every pixel may make their modules larger. */
const WITHOUT_MARGIN: readonly ContentNode["type"][] = ["qr", "barcode"];
const WITHOUT_TEXT: readonly ContentNode["type"][] = ["image", "qr", "icon", "progress"];
const MOST_WARNINGS = 20;

/** Yoga comes with the first row or column, and HarfBuzz and FreeType with the first text. */
const loadGroup = once(() => import("./layout/group.ts"));
const loadText = once(() => import("./text/text.ts"));

/** Builds the layout's tree for one message, and gathers its warnings. */
class Builder {
  readonly #options: RenderOptions;
  readonly #warnings = new Map<string, Problem>();
  #typeset: Typesetter | undefined;

  constructor(options: RenderOptions) {
    this.#options = options;
  }

  /** `margin` is given for the root only. */
  async build(content: Content, path: string, margin?: number): Promise<Item> {
    const node: ContentNode = typeof content === "string"
      ? { type: "text", text: content }
      : content;
    if (!("children" in node)) {
      if (!WITHOUT_TEXT.includes(node.type)) {
        this.#typeset ??= (await loadText()).createTypesetter(this.#options);
      }
      const widget = await prepareWidget(node, this.#context(path, margin !== undefined));
      const isBare = margin !== undefined && WITHOUT_MARGIN.includes(node.type) && !node.border;
      return new Item(node, widget, isBare ? 0 : margin);
    }
    const { Group } = await loadGroup();
    // One at a time, so that a tree of photographs never decodes two at once.
    const items: Item[] = [];
    for (const [index, child] of childrenOf(node, margin !== undefined).entries()) {
      items.push(await this.build(child, joinPath(path, "children", index)));
    }
    return new Item(node, new Group(node, items), margin);
  }

  warnings(path: string): Problem[] {
    const all = [...this.#warnings.values()];
    if (all.length <= MOST_WARNINGS) return all;
    const rest = { path, message: `${all.length - MOST_WARNINGS + 1} more warnings are left out` };
    return [...all.slice(0, MOST_WARNINGS - 1), rest];
  }

  #context(nodePath: string, isRoot: boolean): Context {
    const { width, height, colors, fetchImage } = this.#options;
    const warn = (message: string, path = nodePath) => {
      this.#warnings.set(`${path} ${message}`, { path, message });
    };
    return {
      path: nodePath,
      isRoot,
      sign: { width, height },
      colors,
      fonts: this.#options,
      fetchImage,
      warn,
      text: (text, style = {}, path = nodePath) =>
        this.#typeset!(text, style, (message) => warn(message, path)),
    };
  }
}

/** Returns the size of normal text for a whole sign. */
function chooseEm(root: Item, box: Size, side: number): number {
  const usual = Math.round(side * LARGEST_EM.usual);
  // Text on its own finds its size as it is drawn.
  if (root.node.type === "text") return usual;
  const em = root.chooseEm(box, usual);
  // Spare room is better spent on a chart, a code or a picture.
  if (em < usual || root.grows("height")) return em;
  const room = { width: Math.floor(box.width * SPARSE_FILL), height: box.height * SPARSE_FILL };
  const largest = Math.round(side * LARGEST_EM.sparse);
  return largestThat(usual, largest, (em) => root.sitsEasily(room, em)) ?? usual;
}

/** Draws content for a sign. Throws a `Rejection` for what cannot be drawn. */
export async function render(content: Content, options: RenderOptions): Promise<Rendering> {
  const { width, height, colors, path = "content" } = options;
  const builder = new Builder(options);
  const root = await builder.build(content, path, Math.round(Math.min(width, height) * MARGIN));

  const frame = createFrame(options);
  const surface = new Surface(frame, colors);
  const box = centerIn(surface.clip, {
    width: Math.min(width, root.setLength("width", width) ?? width),
    height: Math.min(height, root.setLength("height", height) ?? height),
  });
  const em = chooseEm(root, box, Math.sqrt(width * height));
  await root.paint(surface, box, { em, color: "black", background: "white", align: "center" });
  return { frame, warnings: builder.warnings(path) };
}

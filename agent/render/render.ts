import { type Color, createFrame, type Frame, type Size } from "../../drivers/frame.ts";
import type { Content, ContentNode } from "../../schemas/content.ts";
import { joinPath, type Problem } from "../../schemas/problem.ts";
import { once } from "./cache.ts";
import { chooseLayout } from "./layout/choose.ts";
import { childrenOf, nodeOf } from "./layout/defaults.ts";
import { lengthIn } from "./layout/item.ts";
import type { Tree } from "./layout/tree.ts";
import { prepareWidget } from "./registry.ts";
import { centerIn, Surface } from "./surface.ts";
import type { FontOptions } from "./text/fonts.ts";
import type { Typesetter } from "./text/text.ts";
import { type Context, MOST_WARNINGS } from "./widget.ts";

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

const WITHOUT_TEXT: readonly ContentNode["type"][] = ["image", "qr", "icon", "progress"];

/** HarfBuzz and FreeType come with the first text. */
const loadText = once(() => import("./text/text.ts"));

/** A font that nodes inherit, and the path of the node that named it. */
interface Font {
  readonly name: string;
  readonly path: string;
}

/** Prepares the nodes of one message, and gathers its warnings. */
class Builder {
  readonly #options: RenderOptions;
  readonly #warnings = new Map<string, Problem>();
  readonly #counts = new Map<string, number>();
  #typeset: Typesetter | undefined;

  constructor(options: RenderOptions) {
    this.#options = options;
  }

  async build(content: Content, path: string, isRoot: boolean, inherited?: Font): Promise<Tree> {
    const node = nodeOf(content);
    this.#counts.set(node.type, (this.#counts.get(node.type) ?? 0) + 1);
    const font = node.font === undefined ? inherited : { name: node.font, path };
    const context = this.#context(path, isRoot, font);
    if (!("children" in node)) {
      if (!WITHOUT_TEXT.includes(node.type)) await this.#loadText();
      return { node, widget: await prepareWidget(node, context) };
    }
    // One at a time, so that a tree of photographs never decodes two at once.
    const children: Tree[] = [];
    for (const [index, child] of childrenOf(node, isRoot).entries()) {
      children.push(await this.build(child, joinPath(path, "children", index), false, font));
    }
    const ellipsis = () => this.#loadText().then(() => context.text("…"));
    return { node, children, warn: context.warn, ellipsis };
  }

  warnings(path: string): Problem[] {
    const all = [...this.#warnings.values()];
    if (all.length <= MOST_WARNINGS) return all;
    const rest = { path, message: `${all.length - MOST_WARNINGS + 1} more warnings are left out` };
    return [...all.slice(0, MOST_WARNINGS - 1), rest];
  }

  async #loadText(): Promise<void> {
    this.#typeset ??= (await loadText()).createTypesetter(this.#options);
  }

  #context(nodePath: string, isRoot: boolean, font: Font | undefined): Context {
    const { width, height, fetchImage } = this.#options;
    const warn = (message: string, path = nodePath) => {
      this.#warnings.set(`${path} ${message}`, { path, message });
    };
    return {
      path: nodePath,
      isRoot,
      sign: { width, height },
      fonts: this.#options,
      fetchImage,
      warn,
      countOf: (type) => this.#counts.get(type) ?? 0,
      text: (text, style = {}, path = nodePath) => {
        const name = style.font ?? font?.name;
        const fontPath = name === font?.name ? font?.path ?? path : path;
        return this.#typeset!(
          text,
          { ...style, font: name },
          (message) => warn(message, path),
          (message) => warn(message, fontPath),
        );
      },
    };
  }
}

/** Draws content for a sign. Throws a `Rejection` for what cannot be drawn. */
export async function render(content: Content, options: RenderOptions): Promise<Rendering> {
  const { width, height, colors, path = "content" } = options;
  const builder = new Builder(options);
  const tree = await builder.build(content, path, true);

  const frame = createFrame(options);
  const surface = new Surface(frame, colors);
  const box = centerIn(surface.clip, {
    width: Math.min(width, lengthIn(tree.node.width, width) ?? width),
    height: Math.min(height, lengthIn(tree.node.height, height) ?? height),
  });
  const { root, em } = await chooseLayout(tree, box, frame);
  await root.paint(surface, box, { em, color: "black", background: "white", align: "center" });
  return { frame, warnings: builder.warnings(path) };
}

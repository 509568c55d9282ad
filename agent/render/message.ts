import { type Message, type Page, pagesOf } from "../../schemas/message.ts";
import type { Problem } from "../../schemas/problem.ts";
import { templateHint } from "../../schemas/template_hint.ts";
import { encodePng } from "./png.ts";
import { render, type Rendering } from "./render.ts";
import type { TemplateFacts, TemplateOptions } from "./template/options.ts";
import { MOST_WARNINGS } from "./widget.ts";

const MOST_FETCHED_MIB = 32;

/** What a message is drawn for: a size, a palette, and where fonts, images and data come from. */
export type DrawOptions = Omit<Parameters<typeof render>[1], "path"> & TemplateOptions & {
  /** False if the drawing is only a check, whose `pages` may then be left out. Default: true. */
  readonly pictures?: boolean;
};

/** A message, drawn. */
export interface Drawing {
  /** A PNG for each page. */
  readonly pages: readonly Uint8Array[];
  readonly warnings: readonly Problem[];
  /** Present if the message is a template. */
  readonly template?: TemplateFacts;
}

/**
 * Draws every page of a message. A template is filled in first.
 *
 * @throws {Rejection} if any page cannot be drawn.
 */
export async function drawMessage(message: Message, options: DrawOptions): Promise<Drawing> {
  const pages: Uint8Array[] = [];
  const warnings: Problem[] = [];
  const { fetchImage } = options;
  const fetched = new Map<string, number>();
  const checkFetched = (): void => {
    if (fetched.values().reduce((sum, bytes) => sum + bytes, 0) <= MOST_FETCHED_MIB * 2 ** 20) {
      return;
    }
    throw new Error(`The images of one message are over the limit of ${MOST_FETCHED_MIB} MiB`);
  };
  const limited = fetchImage && {
    async fetchImage(url: string): Promise<Uint8Array> {
      checkFetched(); // A canvas goes on after a failure.
      const image = await fetchImage(url);
      fetched.set(url, image.length);
      checkFetched();
      return image;
    },
  };
  const draw = (page: Page): Promise<Rendering> =>
    render(page.content, { ...options, ...limited, path: page.path });
  if (message.data) {
    const { drawTemplate } = await import("./template/draw.ts");
    const drawing = await drawTemplate(message, options, draw);
    return { ...drawing, warnings: drawing.warnings.slice(0, MOST_WARNINGS) };
  }
  for (const page of pagesOf(message)) {
    const drawn = await draw(page);
    if (options.pictures !== false) pages.push(encodePng(drawn.frame));
    warnings.push(...templateHint(page.content, page.path), ...drawn.warnings);
  }
  return { pages, warnings: warnings.slice(0, MOST_WARNINGS) };
}

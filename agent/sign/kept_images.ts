import { messageOf, type Problem } from "../../schemas/problem.ts";
import { createImageFetcher } from "../render/image/fetch.ts";
import type { SignContext } from "./context.ts";

/** The images that one message fetches. Its slot's earlier copy stands in for one that fails. */
export class KeptImages {
  /** By url. */
  readonly images = new Map<string, Uint8Array>();
  readonly warnings: Problem[] = [];
  readonly #sign: SignContext;
  readonly #topic: string;

  constructor(sign: SignContext, topic: string) {
    this.#sign = sign;
    this.#topic = topic;
  }

  async fetch(url: string): Promise<Uint8Array> {
    const known = this.images.get(url);
    if (known) return known;
    const image = await createImageFetcher(this.#sign.config.images.allow)(url)
      .catch((error) => this.#earlierCopy(url, error));
    this.images.set(url, image);
    return image;
  }

  #earlierCopy(url: string, error: unknown): Uint8Array {
    const { config, state } = this.#sign;
    const isAllowed = config.images.allow.includes(URL.parse(url)?.origin ?? "");
    const copy = isAllowed ? state.slots.image(this.#topic, url) : undefined;
    if (!copy) throw error;
    this.warnings.push({ path: "", message: `${messageOf(error)}; an earlier copy is shown` });
    return copy;
  }
}

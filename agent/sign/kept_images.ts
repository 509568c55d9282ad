import { messageOf, type Problem } from "../../schemas/problem.ts";
import { createImageFetcher } from "../render/image/fetch.ts";
import type { SignContext } from "./context.ts";

/** The images that one message fetches. Its slot's earlier copy stands in for one that fails. */
export class KeptImages {
  /** By url. */
  readonly images = new Map<string, Uint8Array>();
  readonly warnings: Problem[] = [];
  /** Whether one could not be had at all. */
  hasFailed = false;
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

  /** For a template that is filled in again: only an image that its slot lacks is fetched. */
  async fetchIfNew(url: string): Promise<Uint8Array> {
    const copy = this.#keptCopy(url);
    if (copy) this.images.set(url, copy);
    return await this.fetch(url);
  }

  #keptCopy(url: string): Uint8Array | undefined {
    const { config, state } = this.#sign;
    const isAllowed = config.images.allow.includes(URL.parse(url)?.origin ?? "");
    return isAllowed ? state.slots.image(this.#topic, url) : undefined;
  }

  #earlierCopy(url: string, error: unknown): Uint8Array {
    const copy = this.#keptCopy(url);
    this.hasFailed ||= !copy;
    if (!copy) throw error;
    this.warnings.push({ path: "", message: `${messageOf(error)}; an earlier copy is shown` });
    return copy;
  }
}

import { createFrame } from "../../drivers/frame.ts";
import type { Message } from "../../schemas/message.ts";
import { parsePayload } from "../../schemas/payload.ts";
import { hashPayload } from "../../schemas/payload_id.ts";
import { messageOf, type Problem, Rejection } from "../../schemas/problem.ts";
import { formatDuration } from "../../schemas/time.ts";
import { drawMessage, type DrawOptions } from "../render/message.ts";
import { encodePng } from "../render/png.ts";
import { instantOf } from "./schedule/calendar.ts";
import { WHITE_PICTURE } from "./schedule/history.ts";
import { rankOf } from "./schedule/slots.ts";
import type { RenderedMessage } from "./store/slot_table.ts";
import { KeptImages } from "./kept_images.ts";
import type { SignContext } from "./context.ts";

const DIGEST_LENGTH = 32;

/** Turns payloads into pictures for one sign. */
export class Renderer {
  /** All that a picture depends on besides its message. */
  readonly drawnFor: string;
  readonly #sign: SignContext;
  readonly #options: DrawOptions;
  #white: { png: Uint8Array; hash: string } | undefined;
  #identity: Uint8Array | undefined;

  constructor(sign: SignContext) {
    this.#sign = sign;
    this.#options = { ...sign.size, colors: sign.panel.colors, fonts: sign.config.fonts };
    this.drawnFor = JSON.stringify(this.#options);
  }

  /** An all-white picture, as a PNG. */
  get white(): Uint8Array {
    return this.#whitePicture().png;
  }

  /** The picture that `identify` shows, as a PNG. */
  get identity(): Uint8Array {
    if (!this.#identity) throw new Error("Cannot show the sign's id: it has not been drawn");
    return this.#identity;
  }

  async drawIdentity(): Promise<void> {
    const { id } = this.#sign.config;
    const content = { type: "text", text: id, bold: true, border: 4 } as const;
    const message: Message = { id, priority: 0, refresh: "auto", content };
    this.#identity ??= (await drawMessage(message, this.#options)).pages[0];
  }

  /**
   * Checks and draws what was published to a slot.
   *
   * @throws {Rejection} whatever the cause, so that the message can be answered.
   */
  async render(topic: string, payload: Uint8Array): Promise<RenderedMessage> {
    try {
      return await this.#render(topic, payload);
    } catch (error) {
      if (error instanceof Rejection) throw error;
      throw Rejection.at("", `Cannot draw the message: ${messageOf(error)}`);
    }
  }

  async #render(topic: string, payload: Uint8Array): Promise<RenderedMessage> {
    const { topics, state } = this.#sign;
    const message = parsePayload(payload);
    this.#checkTimes(message);
    const kept = new KeptImages(this.#sign, topic);
    const { pages, warnings } = await drawMessage(message, {
      ...this.#options,
      fetchImage: (url) => kept.fetch(url),
    });
    const { id, priority, refresh, from, until, during } = message;
    const slot = {
      ...{ topic, id, priority, refresh, from, until, during },
      rank: rankOf(topics.parse(topic)!),
      hash: hashPayload(payload),
      pages: pages.map((png, index) => (
        { picture: this.#digest(png), for: message.pages?.[index]?.for ?? 0 }
      )),
      receivedAt: state.panel.now().wall,
      warnings: [...warnings, ...kept.warnings, ...this.#paceWarnings(message)],
      drawnFor: this.drawnFor,
      hasUrls: kept.images.size > 0,
    };
    return { slot, payload, pages, images: kept.images };
  }

  #checkTimes({ from, until }: Message): void {
    if (from === undefined || until === undefined) return;
    const { zone } = this.#sign.rules;
    if (instantOf(from, "from", zone) < instantOf(until, "until", zone)) return;
    throw Rejection.at("until", `Expected a time after "from", which is ${from}`);
  }

  #paceWarnings({ pages = [] }: Message): Problem[] {
    const { min_interval } = this.#sign.config.care;
    const index = pages.findIndex((page) => page.for < min_interval);
    if (pages.length < 2 || index < 0) return [];
    const message = `Each page stays at least ${formatDuration(min_interval)}, ` +
      "which is this sign's care.min_interval";
    return [{ path: `pages[${index}].for`, message }];
  }

  #digest(png: Uint8Array): string {
    const hash = hashPayload(png);
    return hash === this.#whitePicture().hash ? WHITE_PICTURE : hash.slice(0, DIGEST_LENGTH);
  }

  #whitePicture(): { png: Uint8Array; hash: string } {
    if (this.#white) return this.#white;
    const png = encodePng(createFrame(this.#sign.size));
    return this.#white = { png, hash: hashPayload(png) };
  }
}

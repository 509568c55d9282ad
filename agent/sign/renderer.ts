import { createFrame } from "../../drivers/frame.ts";
import { hashPayload } from "../../schemas/payload_id.ts";
import { joinPath, type Problem, Rejection } from "../../schemas/problem.ts";
import { formatDuration } from "../../schemas/time.ts";
import { encodePng } from "../render/png.ts";
import type { DrawnMessage, Format } from "../render/process/protocol.ts";
import { type RenderProcess, renderProcess } from "../render/process/render_process.ts";
import type { TemplateFacts, TemplateOptions } from "../render/template/options.ts";
import { VERSION } from "../system/version.ts";
import type { SignContext } from "./context.ts";
import { fontsVersion } from "./fonts.ts";
import { KeptImages } from "./kept_images.ts";
import { refusalOf } from "./live/access.ts";
import { instantOf } from "./schedule/calendar.ts";
import { UNFILLED_PICTURE, WHITE_PICTURE } from "./schedule/history.ts";
import { rankOf } from "./schedule/slots.ts";
import type { SlotRecord } from "./store/records.ts";
import type { RenderedMessage } from "./store/slot_table.ts";

const DIGEST_LENGTH = 32;

/** A template, filled in again. It has no pages if its content has not changed. */
export interface FilledMessage extends Omit<RenderedMessage, "payload"> {
  readonly template: TemplateFacts;
  readonly lacksImage: boolean;
}

/** Turns payloads into pictures for one sign. */
export class Renderer {
  /** The size, inks and fonts. A picture that was drawn for others cannot be shown. */
  readonly drawnFor: string;
  readonly #sign: SignContext;
  readonly #format: Format;
  readonly #process: RenderProcess;
  /** Looked up when first needed, as it means walking through folders. */
  #knownFonts: string | undefined;
  #white: { png: Uint8Array; hash: string } | undefined;
  #identity: Uint8Array | undefined;

  constructor(sign: SignContext, process: RenderProcess = renderProcess) {
    this.#sign = sign;
    this.#process = process;
    this.#format = { ...sign.size, colors: sign.panel.colors, fonts: sign.config.fonts };
    this.drawnFor = JSON.stringify(this.#format);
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

  /** Draws the sign's id, in letters and as a code to scan. */
  async drawIdentity(): Promise<void> {
    const { config: { id }, size: { width, height } } = this.#sign;
    const children = [{ type: "qr", data: id }, {
      type: "text",
      text: id,
      bold: true,
      size: "fit",
      align: "center",
    }];
    const content = { type: width > height ? "row" : "column", border: 4, children };
    const payload = new TextEncoder().encode(JSON.stringify({ content }));
    this.#identity ??= (await this.#process.draw(payload, this.#format)).pages[0];
  }

  idOf(payload: Uint8Array): Promise<string> {
    return this.#process.idOf(payload);
  }

  /** What a picture that is drawn now is drawn with. */
  drawnWith(): Pick<SlotRecord, "version" | "fonts"> {
    return { version: VERSION, fonts: this.#fonts };
  }

  /** Tells whether drawing a slot again may give a better picture. */
  isOutdated({ version, fonts, warnings }: SlotRecord): boolean {
    return version !== VERSION || (warnings.length > 0 && fonts !== this.#fonts);
  }

  /** Looks for new fonts, which a warm drawing process would not see. */
  checkFonts(): void {
    const fonts = fontsVersion(this.#sign.config.fonts);
    if (fonts !== this.#knownFonts) void this.#process.restart();
    this.#knownFonts = fonts;
  }

  /**
   * Checks and draws what was published to a slot.
   *
   * @throws {Rejection} if it cannot be shown.
   */
  async render(topic: string, payload: Uint8Array): Promise<RenderedMessage> {
    const { topics, state } = this.#sign;
    const held = state.slots.get(topic);
    if (held?.warnings.length) this.checkFonts();
    const drawnWith = this.drawnWith();
    const kept = new KeptImages(this.#sign, topic);
    const drawn = await this.#process.draw(payload, {
      ...this.#format,
      ...this.#occasion(),
      fetchImage: (url) => kept.fetch(url),
    });
    this.#checkTimes(drawn);
    this.#checkSources(drawn);
    const sources = drawn.template && [...drawn.template.sources];
    const { id, priority, refresh, from, until, during, pages, durations, warnings } = drawn;
    const hash = hashPayload(payload);
    const slot = {
      ...{ topic, id, hash, priority, refresh, from, until, during },
      rank: rankOf(topics.parse(topic)!),
      pages: pages.map((png, index) => ({
        picture: sources ? UNFILLED_PICTURE : this.#digest(png),
        for: durations[index] ?? 0,
      })),
      // The pages of a message that is sent again go on where they are.
      receivedAt: hash === held?.hash ? held.receivedAt : state.panel.now().wall,
      warnings: [...warnings, ...kept.warnings, ...this.#paceWarnings(drawn)],
      drawnFor: this.drawnFor,
      ...drawnWith,
      hasUrls: kept.images.size > 0 || (sources ?? []).some(({ kind }) => kind === "url"),
      ...sources && { sources },
    };
    return { slot, payload, pages: sources ? [] : pages, images: kept.images };
  }

  /**
   * Fills a slot's template in.
   *
   * @throws {Rejection} if the drawing process fails, as at one of its limits.
   */
  async fill(slot: SlotRecord, options: TemplateOptions): Promise<FilledMessage> {
    const kept = new KeptImages(this.#sign, slot.topic);
    const drawn = await this.#process.draw(this.#sign.state.slots.payload(slot.topic), {
      ...{ ...this.#format, ...this.#occasion(), ...options },
      fetchImage: (url) => kept.fetchIfNew(url),
    });
    return {
      ...this.withPages(slot, drawn.pages, [...drawn.warnings, ...this.#paceWarnings(drawn)]),
      images: kept.images,
      template: drawn.template!,
      lacksImage: kept.hasFailed,
    };
  }

  /** Returns a slot's record as it is with other pictures. */
  withPages(
    slot: SlotRecord,
    pages: readonly Uint8Array[],
    warnings: Problem[],
  ): Omit<RenderedMessage, "payload"> {
    const named = pages.map((png, index) => ({
      ...slot.pages[index]!,
      picture: this.#digest(png),
    }));
    return { slot: { ...slot, pages: named, warnings }, pages, images: new Map() };
  }

  get #fonts(): string {
    return this.#knownFonts ??= fontsVersion(this.#sign.config.fonts);
  }

  #occasion(): TemplateOptions {
    const { state, rules, config } = this.#sign;
    return { now: state.panel.now().wall, zone: rules.zone, signId: config.id };
  }

  #checkSources({ template }: DrawnMessage): void {
    const errors = (template?.sources ?? []).flatMap((source) => {
      const message = refusalOf(this.#sign, source);
      return message ? [{ path: joinPath("data", source.name, source.kind), message }] : [];
    });
    if (errors.length > 0) throw new Rejection(errors);
  }

  #checkTimes({ from, until }: DrawnMessage): void {
    if (from === undefined || until === undefined) return;
    const { zone } = this.#sign.rules;
    if (instantOf(from, "from", zone) < instantOf(until, "until", zone)) return;
    throw Rejection.at("until", `Expected a time after "from", which is ${from}`);
  }

  #paceWarnings({ durations, template }: DrawnMessage): Problem[] {
    const { min_interval } = this.#sign.config.care;
    const interval = `${formatDuration(min_interval)}, which is this sign's care.min_interval`;
    const warnings: Problem[] = [];
    const index = durations.findIndex((duration) => duration < min_interval);
    if (durations.length > 1 && index >= 0) {
      warnings.push({
        path: `pages[${index}].for`,
        message: `Each page stays at least ${interval}`,
      });
    }
    if (template?.tickMs && template.tickMs < min_interval) {
      const message =
        `The time shown will lag: it changes every ${formatDuration(template.tickMs)}, ` +
        `and the screen only every ${interval}`;
      warnings.push({ path: "", message });
    }
    return warnings;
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

import { Display } from "../../drivers/display.ts";
import type { Frame } from "../../drivers/frame.ts";
import type { RefreshKind } from "../../drivers/panel.ts";
import { PanelError } from "../../drivers/panel_error.ts";
import type { Port } from "../../drivers/port.ts";
import type { Message } from "../../schemas/message.ts";
import { messageOf } from "../../schemas/problem.ts";
import type { Status } from "../../schemas/reports.ts";
import { orient } from "../render/orient.ts";
import { decodePng } from "../render/png.ts";
import { afterRefresh, whileRefreshing } from "./schedule/history.ts";
import { chooseKind } from "./schedule/kind.ts";
import type { Fault, ShownTemplate } from "./schedule/plan.ts";
import type { SignContext } from "./context.ts";

/** A picture for the screen. */
export interface ScreenPicture {
  /** As the viewer sees it. */
  readonly png: Uint8Array;
  readonly digest: string;
  /** The message that it belongs to. */
  readonly showing: Status["showing"];
  /** When that message leaves force. */
  readonly until?: number;
  readonly template?: ShownTemplate | undefined;
}

/** The panel, with every refresh and every failure entered in the sign's state. */
export class Screen {
  readonly #sign: SignContext;
  readonly #display: Display;
  #fault: Fault | undefined;

  constructor(sign: SignContext, port: Port) {
    const { panel, panelTimer, config: { wiring, care } } = sign;
    this.#sign = sign;
    this.#display = new Display(panel, port, {
      timer: panelTimer,
      readBack: wiring.read_back,
      keepRam: care.partial === true,
    });
  }

  /** Why the panel last failed, until it has worked again. */
  get fault(): Fault | undefined {
    return this.#fault;
  }

  /** Runs one refresh, whatever the care rules say. Resolves to its kind, or if it fails to none. */
  async show(picture: ScreenPicture, wish: Message["refresh"]): Promise<RefreshKind | undefined> {
    const { clock, config: { care }, state: { panel: table, store } } = this.#sign;
    const before = table.history;
    const frame = this.#frameOf(picture.png);
    const isKnown = wish !== "full" && before.onScreen !== null;
    const previous = isKnown && table.screen ? this.#frameOf(table.screen) : undefined;
    const wanted = previous ? chooseKind(wish, this.#availableKinds(), previous, frame) : "full";

    // On the disk first: after a power cut the screen is then unknown, and the refresh paid for.
    const startedAt = clock.elapsed();
    table.record(whileRefreshing(before, startedAt, care));
    store.save();
    try {
      const kind = await this.#display.refresh(frame, { kind: wanted, previous });
      const refresh = { kind, picture: picture.digest, startedAt, finishedAt: clock.elapsed() };
      table.showing = picture.showing;
      table.showingUntil = picture.until ?? Infinity;
      table.template = picture.template;
      table.recordRefresh(afterRefresh(before, refresh, care), kind, picture.png);
      this.#recover();
      return kind;
    } catch (error) {
      if (error instanceof PanelError && !error.driven) table.record(before);
      this.#fail(error);
      return undefined;
    } finally {
      store.save();
    }
  }

  /** Sees whether the panel answers, and leaves it asleep. */
  async probe(): Promise<void> {
    await this.#display.probe().then(() => this.#recover(), (error) => this.#fail(error));
  }

  /** Puts a panel that only rests into deep sleep. */
  async sleep(): Promise<void> {
    await this.#display.sleep().catch((error) => this.#fail(error));
  }

  readTemperature(): Promise<number> {
    return this.#display.readTemperature();
  }

  /** Ends the wait after a failure: a person who sends a command may have fixed it. */
  retryNow(): void {
    if (this.#fault) this.#fault = { ...this.#fault, at: -Infinity };
  }

  /** Puts the panel to sleep, switches it off and releases the port. */
  async close(): Promise<void> {
    await this.#display.close().catch((error) => this.#fail(error));
  }

  #frameOf(png: Uint8Array): Frame {
    return orient(decodePng(png), this.#sign.config);
  }

  #availableKinds(): RefreshKind[] {
    const { config: { care }, panel } = this.#sign;
    const mayBePartial = this.#display.canPartial && (care.partial ?? panel.partialByDefault);
    return panel.refreshes.filter((kind) => kind !== "partial" || mayBePartial);
  }

  #fail(error: unknown): void {
    const { log, clock } = this.#sign;
    const message = messageOf(error);
    log[message === this.#fault?.message ? "debug" : "error"](message);
    this.#fault = {
      message,
      at: clock.elapsed(),
      count: (this.#fault?.count ?? 0) + 1,
      driven: !(error instanceof PanelError) || error.driven || this.#fault?.driven === true,
    };
  }

  #recover(): void {
    if (this.#fault) this.#sign.log.info("The panel works again");
    this.#fault = undefined;
  }
}

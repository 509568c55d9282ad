import type { Action } from "../../schemas/command.ts";
import { quote } from "../../schemas/nearest.ts";
import { MINUTE, SECOND } from "../../schemas/time.ts";
import type { LiveSlots } from "./live/live_slots.ts";
import { IDENTITY_PICTURE, isWhiteForStorage, UNFILLED_PICTURE } from "./schedule/history.ts";
import { onWall, type Plan, plan } from "./schedule/plan.ts";
import { showingOf } from "./schedule/slots.ts";
import type { PendingCommand } from "./store/records.ts";
import { recordExpiries } from "./expiry.ts";
import type { Renderer } from "./renderer.ts";
import type { Screen, ScreenPicture } from "./screen.ts";
import type { SignConnection } from "./connection.ts";
import type { Reporter } from "./reporter.ts";
import type { SignContext } from "./context.ts";
import type { Thermometer } from "./thermometer.ts";

const IDENTIFY_MS = 30 * SECOND;
const SAVE_RETRY_MS = MINUTE;

/** Proves to a watchdog that the loop still turns. */
export interface Heartbeat {
  readonly everyMs: number;
  beat(): void;
}

/** What the loop works with. */
export interface LoopParts {
  readonly screen: Screen;
  readonly thermometer: Thermometer;
  readonly renderer: Renderer;
  readonly live: LiveSlots;
  readonly connection: SignConnection;
  readonly reporter: Reporter;
  readonly heartbeat?: Heartbeat | undefined;
}

/** The one owner of the panel: plan, act, report, and sleep until the next deadline. */
export class PanelLoop {
  readonly #sign: SignContext;
  readonly #parts: LoopParts;
  #alarm = new AbortController();
  #identifyUntil = -Infinity;
  #isRefreshing = false;
  #isStopping = false;

  constructor(sign: SignContext, parts: LoopParts) {
    this.#sign = sign;
    this.#parts = parts;
  }

  /** Runs until {@linkcode PanelLoop.stop}. */
  async run(): Promise<void> {
    const { screen, connection, heartbeat } = this.#parts;
    // Whatever ran before may have left the panel awake.
    await screen.probe();
    while (!this.#isStopping) {
      this.#alarm = new AbortController();
      heartbeat?.beat();
      const pause = connection.synchronizer.hold.remainingMs() || await this.#turn();
      if (pause <= 0) continue;
      const sleep = Math.min(pause, heartbeat?.everyMs ?? Infinity);
      await this.#sign.clock.sleep(sleep, this.#alarm.signal);
    }
    if (this.#sign.config.care.on_stop === "white") await this.#whiten();
  }

  /** Says that something has changed. */
  wake(): void {
    // A refresh takes seconds, which a message that it does not concern need not wait.
    if (this.#isRefreshing) this.#parts.reporter.reportOtherSlots(this.#plan());
    this.#alarm.abort();
  }

  /** Ends the loop, once a running refresh has finished. */
  stop(): void {
    this.#isStopping = true;
    this.#alarm.abort();
  }

  /**
   * Does the next thing, and returns how long nothing else is due. A plan is used before anything
   * is awaited, as a message may then change the slots.
   */
  async #turn(): Promise<number> {
    const { screen, thermometer, reporter, live } = this.#parts;
    const { config, state: { panel, store } } = this.#sign;
    if (store.failure) store.save();
    recordExpiries(this.#sign);
    live.update();
    const now = panel.now();
    const next = this.#plan();
    const isRefresh = next.action === "refresh" || next.action === "full-refresh";
    // While the care rules allow no refresh, a busy source costs no filling in either.
    const unfilled = next.picture === UNFILLED_PICTURE && next.choice.winner!.slot.topic;
    if (unfilled && (isRefresh || live.isNew(unfilled))) {
      reporter.reportOtherSlots(next);
      return Math.min(live.fill(unfilled), next.wakeAt - now.wall);
    }
    const isAtRest = next.source === "stored" && isWhiteForStorage(panel.history);
    const mayPoll = !isAtRest || config.temperature.source !== "panel";
    const pollAt = mayPoll ? thermometer.pollAt({ isBeforeRefresh: isRefresh }) : Infinity;

    if (pollAt <= now.elapsed) await thermometer.poll();
    else if (isRefresh) await this.#refresh(next);
    else if (next.action === "probe") await screen.probe();
    else if (isAtRest && this.#waitsFor("store")) await this.#finishStoring();
    else if (panel.history.onScreen === IDENTITY_PICTURE && this.#waitsFor("identify")) {
      this.#finishIdentifying();
    } else {
      reporter.report(next);
      const saveAt = store.failure ? now.elapsed + SAVE_RETRY_MS : Infinity;
      const chores = [
        pollAt,
        thermometer.staleAt,
        saveAt,
        live.wakeAt(next.choice.winner?.slot.topic),
      ].filter((time) => time > now.elapsed);
      return Math.min(next.wakeAt, onWall(Math.min(...chores), now)) - panel.now().wall;
    }
    return 0;
  }

  #plan({ isStopping = false } = {}): Plan {
    const { rules, state: { slots, panel, commands } } = this.#sign;
    return plan({
      now: panel.now(),
      slots: slots.all,
      history: panel.history,
      showingUntil: panel.showingUntil,
      template: panel.template,
      outdated: this.#parts.live.outdated,
      stored: commands.stored,
      commands: commands.waiting.map(({ action }) => action),
      identifyUntil: this.#identifyUntil,
      climate: this.#parts.thermometer.climate,
      fault: this.#parts.screen.fault,
      isStopping,
    }, rules);
  }

  async #refresh(next: Plan, { isStopping = false } = {}): Promise<void> {
    const { screen, reporter } = this.#parts;
    const { log, state: { commands } } = this.#sign;
    const asked = commands.waiting.filter(({ action }) => action === "refresh");
    const before = this.#sign.state.panel.template;
    const wish = next.source === "slot" ? next.choice.winner!.slot.refresh : "auto";
    const picture = this.#pictureOf(next);

    reporter.reportOtherSlots(next);
    this.#isRefreshing = true;
    const kind = await screen.show(picture, next.action === "full-refresh" ? "full" : wish);
    this.#isRefreshing = false;
    this.#parts.live.onRefreshed();

    if (kind) {
      const subject = picture.showing ? quote(picture.showing.id) : picture.digest;
      const isUpdate = before !== undefined && before.hash === picture.template?.hash;
      log[isUpdate ? "debug" : "info"](`Showing ${subject}, after a ${kind} refresh`);
    }
    const done = kind ? commands.take((command) => asked.includes(command)) : [];
    reporter.report(this.#plan({ isStopping }), kind);
    this.#tellDone(done);
  }

  #pictureOf(next: Plan): ScreenPicture {
    const { renderer } = this.#parts;
    const { source, picture: digest, choice: { winner } } = next;
    if (source === "slot" && winner) {
      const png = this.#sign.state.slots.page(winner.slot.topic, winner.page);
      const template = this.#parts.live.shown(winner.slot.topic);
      return { png, digest, showing: showingOf(winner), until: winner.until, template };
    }
    const png = source === "identify" ? renderer.identity : renderer.white;
    return { png, digest, showing: null };
  }

  #waitsFor(action: Action): boolean {
    const { waiting } = this.#sign.state.commands;
    return !this.#parts.screen.fault && waiting.some((command) => command.action === action);
  }

  async #finishStoring(): Promise<void> {
    const { screen, reporter } = this.#parts;
    await screen.sleep();
    this.#identifyUntil = -Infinity;
    reporter.report(this.#plan());
    if (screen.fault) return;
    this.#tellDone(this.#sign.state.commands.take(({ action }) => action === "store"));
  }

  #finishIdentifying(): void {
    this.#identifyUntil = this.#sign.clock.elapsed() + IDENTIFY_MS;
    this.#tellDone(this.#sign.state.commands.take(({ action }) => action === "identify"));
  }

  #tellDone(done: readonly PendingCommand[]): void {
    const { outbox } = this.#parts.connection;
    for (const command of done) outbox.answer({ ...command, outcome: "done" }, { isDurable: true });
    if (done.length > 0) outbox.commit();
  }

  async #whiten(): Promise<void> {
    const { log } = this.#sign;
    await this.#parts.thermometer.freshen();
    const last = this.#plan({ isStopping: true });
    if (last.hold) log.warn(`Cannot leave the screen white, for this reason: ${last.hold.reason}`);
    else if (last.action && last.action !== "probe") {
      await this.#refresh(last, { isStopping: true });
    }
  }
}

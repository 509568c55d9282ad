import type { RefreshKind } from "../../../drivers/panel.ts";
import type { Config } from "../../../schemas/config.ts";
import type { Status } from "../../../schemas/reports.ts";
import type { Clock, Moment } from "../../system/clock.ts";
import { afterReboot, type History, NO_HISTORY, withinBudget } from "../schedule/history.ts";
import { onWall, type ShownTemplate } from "../schedule/plan.ts";
import { KEYS, type PanelRecord, panelRecordSchema, readRecord, writeRecord } from "./records.ts";
import type { SlotTable } from "./slot_table.ts";
import type { Store } from "./store.ts";

/** Placard is younger than this, so a clock that reads earlier has not been set. */
const EARLIEST_REAL_TIME = Date.UTC(2026, 0, 1);
const UPTIME_RESOLUTION_MS = 20;

/** What the panel has been through, and what it shows. */
export class PanelTable {
  readonly #store: Store;
  readonly #clock: Clock;
  readonly #mounting: string;
  /** What to add to the time since boot to guess the time of day, while the clock is not set. */
  readonly #guessedOffset: number;
  #history: History = NO_HISTORY;
  #lastFullWall: number | null;
  #savedScreen: Uint8Array | undefined;
  readonly counts: PanelRecord["counts"];
  /** The message whose picture is on the screen. */
  showing: Status["showing"] = null;
  /** When that message leaves force. */
  showingUntil: number = Infinity;
  /** Present if that message is a template. */
  template: ShownTemplate | undefined;
  /** The last picture that reached the screen, as a PNG. */
  screen: Uint8Array | undefined;

  constructor(store: Store, slots: SlotTable, config: Config, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
    this.#mounting = `${config.panel} ${config.rotation}${config.mirror ? " mirrored" : ""}`;
    store.beforeSave = (): void => this.#keepScreen(slots);
    const saved = readRecord(store, KEYS.panel, panelRecordSchema);
    const isSameBoot = saved?.savedAt.bootId === clock.bootId &&
      saved.savedAt.elapsed <= clock.elapsed() + UPTIME_RESOLUTION_MS;
    this.#guessedOffset = Math.max(saved?.savedAt.wall ?? 0, EARLIEST_REAL_TIME) -
      (isSameBoot ? saved.savedAt.elapsed : 0);
    this.counts = saved?.counts ?? { full: 0, fast: 0, partial: 0 };
    this.#lastFullWall = saved?.lastFullWall ?? null;
    if (!saved) return;

    const read = { ...saved.history, onScreen: saved.history.glass };
    const history = isSameBoot ? read : afterReboot(read, saved.savedAt.elapsed);
    this.#history = withinBudget(history, clock.elapsed(), config.care);
    // The time since boot may stand still while a machine is suspended; the time of day does not.
    if (this.now().wall - (saved.lastFullWall ?? 0) > config.care.refresh_every) {
      this.#history = { ...this.#history, lastFull: null };
    }
    if (saved.mounting === this.#mounting && !store.wasBehind) {
      const place = history.onScreen === null ? undefined : slots.findPage(history.onScreen);
      this.#savedScreen = store.get(KEYS.glass);
      this.screen = place ? slots.page(place.topic, place.page) : this.#savedScreen;
      this.showing = saved.showing;
      this.showingUntil = saved.showingUntil ?? Infinity;
      this.template = saved.template;
    }
    if (!this.screen) this.#history = { ...this.#history, onScreen: null };
  }

  get history(): History {
    return this.#history;
  }

  get isClockSet(): boolean {
    return this.#clock.elapsed() + this.#clock.offset() >= EARLIEST_REAL_TIME;
  }

  /** Returns the time. Until the clock is set, the time of day runs on from the last save. */
  now(): Moment {
    const elapsed = this.#clock.elapsed();
    const offset = this.isClockSet ? this.#clock.offset() : this.#guessedOffset;
    return { elapsed, wall: elapsed + offset };
  }

  /** Returns the time of day of the last full refresh. */
  lastFullAt(now: Moment): number | null {
    const { lastFull } = this.#history;
    return lastFull === null ? this.#lastFullWall : onWall(lastFull, now);
  }

  /** Takes a new history, to be written at the next save. */
  record(history: History = this.#history): void {
    const now = this.now();
    this.#history = history;
    this.#lastFullWall = this.lastFullAt(now);
    const { onScreen, lastFull, sinceFull, budgetWholeAt } = history;
    const record: PanelRecord = {
      mounting: this.#mounting,
      savedAt: { bootId: this.#clock.bootId, ...now },
      history: { glass: onScreen, lastFull, sinceFull, budgetWholeAt },
      lastFullWall: this.#lastFullWall,
      counts: this.counts,
      showing: this.showing,
      template: this.template,
      ...Number.isFinite(this.showingUntil) && { showingUntil: this.showingUntil },
    };
    writeRecord(this.#store, KEYS.panel, record);
  }

  /** Takes the outcome of a refresh that finished. */
  recordRefresh(history: History, kind: RefreshKind, screen: Uint8Array): void {
    this.counts[kind]++;
    this.screen = screen;
    this.record(history);
  }

  /** The picture on the screen is usually a slot's page, and is then not written a second time. */
  #keepScreen(slots: SlotTable): void {
    const { onScreen } = this.#history;
    const needed = onScreen === null || slots.findPage(onScreen) ? undefined : this.screen;
    if (needed === this.#savedScreen) return;
    if (needed) this.#store.set(KEYS.glass, needed);
    else this.#store.delete(KEYS.glass);
    this.#savedScreen = needed;
  }
}

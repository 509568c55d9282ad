import { describeProblem, joinPath, type Problem, Rejection } from "../../../schemas/problem.ts";
import type { SourceStatus } from "../../../schemas/reports.ts";
import { MINUTE, SECOND } from "../../../schemas/time.ts";
import type { Bus } from "../../bus/bus.ts";
import type { TemplateFacts, TemplateOptions } from "../../render/template/options.ts";
import type { SignContext } from "../context.ts";
import type { FilledMessage, Renderer } from "../renderer.ts";
import { onWall, type ShownTemplate } from "../schedule/plan.ts";
import type { SlotRecord } from "../store/records.ts";
import { describeSource } from "./report.ts";
import { Sources, type SourcesParts, type SourceState } from "./sources.ts";

/** A new template waits this long for its first values, so that one refresh shows it whole. */
const FIRST_VALUES_MS = 15 * SECOND;
/** Values that change nothing on the screen are filled in no more often than this. */
const REST_MS = SECOND;
/** Data that overwhelms the drawing process must not keep it from new messages. */
const REST_AFTER_FAILURE_MS = MINUTE;
/** After the drawing process has failed, or an image has. */
const RETRY_MS = 5 * MINUTE;

/** What live slots work with. */
export interface LiveParts extends SourcesParts {
  readonly renderer: Renderer;
  /** Runs `work` when nothing else changes the slots. */
  inTurn(work: () => Promise<void>): Promise<void>;
  onFilled(): void;
}

/** What a template was last filled in with. `at` and `until` are times of day. */
interface Filling extends Pick<TemplateFacts, "digest" | "errors" | "losses"> {
  /** Each source as it then stood. */
  readonly states: readonly SourceState[];
  readonly at: number;
  readonly until: number;
  readonly dueAt: number | null;
  /** Since boot. Until then it counts as current, whatever arrives. */
  readonly restsUntil: number;
  readonly hasFailed: boolean;
}

/** The slots that hold templates: their sources, and whether their pages are still right. */
export class LiveSlots {
  readonly #sign: SignContext;
  readonly #parts: LiveParts;
  readonly #sources: Sources;
  readonly #fillings = new WeakMap<SlotRecord, Filling>();
  /** Each with the time since boot at which it was first seen. */
  #slots: Map<SlotRecord, number> | undefined;
  #hasRefreshed = false;
  #isFilling = false;
  #isClosed = false;

  constructor(sign: SignContext, parts: LiveParts) {
    this.#sign = sign;
    this.#parts = parts;
    this.#sources = new Sources(sign, parts);
  }

  /** The topics of the templates that must be filled in before they are shown. */
  get outdated(): string[] {
    const { elapsed } = this.#sign.state.panel.now();
    return this.#sign.state.slots.all.filter((slot) =>
      slot.sources && !this.#isCurrent(slot) && this.#restOf(slot) <= elapsed
    ).map(({ topic }) => topic);
  }

  get sources(): SourceStatus[] {
    return this.#all.flatMap((slot) => this.#describe(slot));
  }

  /** What a person should know of the data. */
  get warnings(): string[] {
    return this.#all.flatMap((slot) => {
      // What another filling in would clear up is no longer known of a slot that is not on show.
      const isShown = this.#sign.state.panel.template?.hash === slot.hash;
      const losses = isShown ? this.#fillings.get(slot)?.losses ?? [] : [];
      return [...this.problemsOf(slot), ...losses].map((problem) =>
        `${describeProblem(problem)} (${slot.topic})`
      );
    });
  }

  get followsTime(): boolean {
    return this.#all.some((slot) => Number.isFinite(this.#fillings.get(slot)?.until));
  }

  /** Returns the bus for the sign to connect by, which brings the values of topics. */
  share(bus: Bus): Bus {
    return this.#sources.share(bus);
  }

  /** Lists what is wrong with a slot's sources. */
  problemsOf(slot: SlotRecord): Problem[] {
    return this.#slots?.has(slot)
      ? this.#describe(slot).flatMap(({ name, error }) =>
        error ? [{ path: joinPath("data", name), message: error }] : []
      )
      : [];
  }

  /** Takes note of the slots as they are now, and saves the copies if that is due. */
  update(): void {
    if (this.#isClosed) return;
    const { clock, state: { slots, sources, store } } = this.#sign;
    const now = clock.elapsed();
    const live = slots.all.filter(({ sources, expired }) => sources && !expired);
    const before = this.#slots;
    if (live.length !== before?.size || live.some((slot) => !before.has(slot))) {
      this.#slots = new Map(live.map((slot) => [slot, before?.get(slot) ?? now]));
      this.#sources.follow(live);
    }
    if (sources.writeAt > now) return;
    sources.write();
    store.save();
  }

  /** Tells whether a template has never been filled in since it arrived, or since the start. */
  isNew(topic: string): boolean {
    return !this.#fillings.has(this.#sign.state.slots.get(topic)!);
  }

  /** Has a template filled in, once its first values are there. Returns how long to wait for that. */
  fill(topic: string): number {
    const slot = this.#sign.state.slots.get(topic)!;
    const wait = this.#slots!.get(slot)! + FIRST_VALUES_MS - this.#sign.clock.elapsed();
    if (wait > 0 && this.isNew(topic) && this.#statesOf(slot).some(({ isAwaited }) => isAwaited)) {
      return wait;
    }
    if (this.#isFilling) return Infinity;
    this.#isFilling = true;
    // A failure ends the agent, by way of `inTurn`.
    this.#parts.inTurn(() => this.#fill(slot)).catch(() => {}).finally(() => {
      this.#isFilling = false;
      this.#parts.onChange();
    });
    return Infinity;
  }

  /** Says that the last filling in was not in vain, so that the next need not wait. */
  onRefreshed(): void {
    this.#hasRefreshed = true;
  }

  /** Returns how long the picture that a template now has holds; nothing for another message. */
  shown(topic: string): ShownTemplate | undefined {
    const { slots, panel } = this.#sign.state;
    const slot = slots.get(topic)!;
    const filling = this.#fillings.get(slot);
    if (!filling) return undefined;
    // A value that has arrived again since is younger than it was then.
    const times = this.#statesOf(slot).map((state, index) => {
      const used = filling.states[index]!;
      return used.digest === undefined
        ? Infinity
        : (state.digest === used.digest ? state : used).staleAt;
    });
    const staleAt = onWall(Math.min(...times), panel.now());
    return {
      hash: slot.hash,
      staleAt: Number.isFinite(staleAt) ? staleAt : null,
      dueAt: filling.dueAt,
    };
  }

  /** Returns when, since boot, there is next something to do or to report. `topic` is the winner's. */
  wakeAt(topic: string | undefined): number {
    const { panel, slots, sources } = this.#sign.state;
    const now = panel.now();
    const times = this.#all.flatMap((slot) => this.#statesOf(slot).map(({ staleAt }) => staleAt));
    const slot = slots.get(topic ?? "");
    const filling = slot && this.#fillings.get(slot);
    if (filling) {
      times.push(
        this.#isCurrent(slot) ? now.elapsed + filling.until - now.wall : this.#restOf(slot),
      );
    }
    return [...times, sources.writeAt].reduce(
      (soonest, time) => time > now.elapsed ? Math.min(soonest, time) : soonest,
      Infinity,
    );
  }

  close(): void {
    this.#isClosed = true;
    this.#sources.close();
  }

  get #all(): SlotRecord[] {
    return [...this.#slots?.keys() ?? []];
  }

  #statesOf({ sources = [] }: SlotRecord): SourceState[] {
    return sources.map((source) => this.#sources.stateOf(source));
  }

  #isCurrent(slot: SlotRecord): boolean {
    const filling = this.#fillings.get(slot);
    if (!filling) return false;
    const { wall } = this.#sign.state.panel.now();
    const isTimely = filling.until === Infinity || (filling.at <= wall && wall < filling.until);
    return isTimely &&
      this.#statesOf(slot).every(({ digest }, index) => digest === filling.states[index]!.digest);
  }

  #restOf(slot: SlotRecord): number {
    const filling = this.#fillings.get(slot);
    return filling && (filling.hasFailed || !this.#hasRefreshed) ? filling.restsUntil : -Infinity;
  }

  #describe(slot: SlotRecord): SourceStatus[] {
    const filling = this.#fillings.get(slot);
    return slot.sources!.map((source, index) => {
      const state = this.#sources.stateOf(source);
      const isTried = filling && filling.states[index]!.digest === state.digest;
      const unreadable = isTried && Object.hasOwn(filling.errors, source.name)
        ? filling.errors[source.name]
        : undefined;
      return { slot: slot.topic, ...describeSource(this.#sign, source, state, unreadable) };
    });
  }

  async #fill(slot: SlotRecord): Promise<void> {
    const { clock, state: { slots, sources, panel } } = this.#sign;
    if (slots.get(slot.topic) !== slot) return;
    const last = this.#fillings.get(slot);
    const at = panel.now().wall;
    const states = this.#statesOf(slot);
    const readSource: TemplateOptions["readSource"] = ({ name }, cached) => {
      const index = slot.sources!.findIndex((source) => source.name === name);
      // A newer value may have come since this began, and the older one is then gone.
      const { key, digest } = states[index] = this.#sources.stateOf(slot.sources![index]!);
      if (digest === undefined || cached.includes(digest)) {
        return Promise.resolve(digest ? { digest } : undefined);
      }
      const bytes = sources.bytes(key);
      return Promise.resolve(bytes && { digest, bytes });
    };
    const { filled, hasFailed } = await this.#draw(slot, {
      now: at,
      lastDigest: last?.digest ?? "",
      readSource,
    });
    const { template, pages } = filled;
    if (pages.length > 0) {
      slots.fill(slot, filled);
      // Saved with the refresh, so that a restart never goes back to an older value.
      sources.write();
    }
    const needsRetry = hasFailed || filled.lacksImage;
    this.#hasRefreshed = false;
    this.#fillings.set(slot, {
      ...{ states, at, hasFailed, errors: template.errors },
      digest: needsRetry ? "" : template.digest,
      losses: pages.length > 0 ? template.losses : last!.losses,
      until: Math.min(template.changesAt ?? Infinity, needsRetry ? at + RETRY_MS : Infinity),
      dueAt: template.tickMs === null ? template.changesAt : template.eventAt,
      restsUntil: clock.elapsed() + (hasFailed ? REST_AFTER_FAILURE_MS : REST_MS),
    });
    this.#parts.onFilled();
  }

  /** Data that the process cannot bear is left out. An old picture is never kept, as it may be untrue. */
  async #draw(
    slot: SlotRecord,
    options: Required<Pick<TemplateOptions, "now" | "lastDigest" | "readSource">>,
  ): Promise<{ filled: FilledMessage; hasFailed: boolean }> {
    const { renderer } = this.#parts;
    const attempt = (options: TemplateOptions): Promise<FilledMessage | Rejection> =>
      renderer.fill(slot, options).catch((error) =>
        error instanceof Rejection ? error : Promise.reject(error)
      );
    const whole = await attempt(options);
    if (!(whole instanceof Rejection)) return { filled: whole, hasFailed: false };

    const bare = await attempt({ now: options.now, lastDigest: "" });
    const result = bare instanceof Rejection ? "the screen is left blank" : "all data is left out";
    const losses = [{ path: "", message: `${whole.message}; ${result}` }];
    this.#sign.log.warn(`Cannot fill in ${slot.topic}: ${losses[0]!.message}`);
    const pages = bare instanceof Rejection ? slot.pages.map(() => renderer.white) : bare.pages;
    const changesAt = bare instanceof Rejection ? null : bare.template.changesAt;
    const template = {
      sources: [],
      errors: {},
      digest: "",
      eventAt: null,
      tickMs: null,
      changesAt,
      losses,
    };
    return {
      filled: { ...renderer.withPages(slot, pages, losses), template, lacksImage: false },
      hasFailed: true,
    };
  }
}

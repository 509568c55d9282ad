import { z } from "zod";
import { check } from "../../../schemas/check.ts";
import type { Message, MessageInput } from "../../../schemas/message.ts";
import { nameSchema } from "../../../schemas/names.ts";
import { didYouMean, quote } from "../../../schemas/nearest.ts";
import { parsePayload } from "../../../schemas/payload.ts";
import { Rejection } from "../../../schemas/problem.ts";
import { dateTimeSchema } from "../../../schemas/time.ts";
import { comparePrices, isAmount, isNoPrice } from "../../render/shelf_label/price.ts";
import type { Span } from "../../sign/schedule/calendar.ts";
import type { Fleet } from "../fleet.ts";
import { encodePayload } from "../requests.ts";
import type { Step } from "../rollout.ts";
import type { Row } from "../rows/rows.ts";
import { fingerprint } from "./receipts.ts";
import {
  DATED_SLOTS,
  type Held,
  isTimed,
  lifeOf,
  PROMOTION_SLOTS,
  readSlots,
  SCHEDULED_SLOT,
  type Slots,
  zoneOf,
} from "./slots.ts";

const LARGEST_CHANGE = 0.5;
/** Keeps a change of exactly half from passing for more, in binary fractions. */
const ROUNDING = 1e-9;
/** Each suggestion compares an id with every other, so only the first rows get one. */
const MOST_SUGGESTIONS = 20;

const settingsSchema = z.object({
  slot: nameSchema.optional(),
  from: dateTimeSchema.optional(),
  until: dateTimeSchema.optional(),
});

/** Where a rollout's messages go, and when they hold. */
export interface PlanOptions {
  /** Default: the plain slot, or with dates one that leaves the plain slot as it is. */
  readonly slot?: string | undefined;
  readonly from?: string | undefined;
  readonly until?: string | undefined;
}

/** Something about a row that a person should look at before it is sent. */
export interface Flag {
  readonly kind: "no-price" | "large-change" | "unknown-sign" | "hidden" | "blank" | "file";
  readonly message: string;
}

/** A row as `rollout` will send it, with what it changes. */
export interface PlannedRow extends Step {
  /** Of the message's first shelf label. Null where there is none, or the old one is not known. */
  readonly name: string | null;
  readonly price: string | null;
  readonly oldPrice: string | null;
  /** Whether the slot holds this very message already. */
  readonly isUnchanged: boolean;
  readonly flags: readonly Flag[];
}

interface Label {
  readonly name: string;
  readonly price: string;
  readonly currency?: string;
}

function firstLabel(value: unknown): Label | undefined {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return undefined;
  if ("type" in value && value.type === "shelf-label") return value as unknown as Label;
  return Object.values(value).values().map(firstLabel).find(Boolean);
}

/**
 * Works out what rows would change on their signs. It sends nothing: `rollout` takes the result.
 * Without a fleet it knows no old prices and no signs.
 *
 * @throws {Rejection} if the dates are wrong or past.
 */
export async function planRollout(
  fleet: Fleet | undefined,
  rows: readonly Row[],
  options: PlanOptions = {},
): Promise<PlannedRow[]> {
  const settings = check(settingsSchema, options);
  const ids = rows.map(({ sign }) => sign);
  const names = [undefined, settings.slot, ...DATED_SLOTS, ...rows.map(({ slot }) => slot)];
  const held = fleet && await readSlots(fleet, ids, names);
  const unlisted = new Set(fleet?.signs.keys()).difference(new Set(ids));
  let strangers = 0;
  return rows.map((row) => {
    const sign = fleet?.signs.get(row.sign);
    const slots = held?.get(row.sign) ?? new Map<string | undefined, Held>();
    const step = placeRow(row, slots, settings, zoneOf(sign));
    const message = parsePayload(encodePayload(step.message));
    const life = lifeOf(message, zoneOf(sign));
    const label = firstLabel(message);
    const old = firstLabel(replaced(slots, step.slot)?.message);
    const flags = [
      ...(row.warnings ?? []).map((message): Flag => ({ kind: "file", message })),
      ...label ? priceFlags(label, old) : [],
      ...hiddenFlags(step, message, life, slots),
    ];
    const hasOther = sign?.status?.slots.some(({ topic }) =>
      fleet?.topics.parse(topic)?.scope === "group"
    ) ||
      (step.slot !== undefined && (!fleet || slots.has(undefined) || step.extra));
    if (isTimed(message) && !hasOther) {
      flags.push({ kind: "blank", message: "The sign has nothing to show outside these dates" });
    }
    if (fleet && !sign) {
      const hint = strangers++ < MOST_SUGGESTIONS ? didYouMean(row.sign, unlisted) : "";
      const message = `No sign ${quote(row.sign)} has been seen on the broker${hint}`;
      flags.push({ kind: "unknown-sign", message });
    }
    return {
      ...step,
      name: label?.name ?? null,
      price: label?.price ?? null,
      oldPrice: old?.price ?? null,
      isUnchanged: fingerprint(slots.get(step.slot)?.payload) === fingerprint(step.message),
      flags,
    };
  });
}

/** Returns a price with a start and no end, once it has taken over from the plain slot. */
function startedPrice(slots: Slots): Held | undefined {
  const held = slots.get(SCHEDULED_SLOT);
  const hasStarted = held?.message?.from !== undefined && held.life.start <= Date.now();
  return hasStarted && held.life.end === Infinity ? held : undefined;
}

/** Returns the message whose price a new one in `slot` is compared with. */
function replaced(slots: Slots, slot: string | undefined): Held | undefined {
  const isOwn = slot !== undefined && !DATED_SLOTS.includes(slot);
  return (isOwn ? slots.get(slot) : undefined) ?? startedPrice(slots) ?? slots.get(undefined);
}

function placeRow(row: Row, slots: Slots, options: PlanOptions, zone: string): Step {
  const { from, until, slot: named = row.slot } = options;
  const started = startedPrice(slots);
  if (from === undefined && until === undefined) {
    // It would hide the plain slot for good.
    const extra = started && named === undefined ? { slot: SCHEDULED_SLOT } : undefined;
    return { ...row, slot: named, extra };
  }
  const life = lifeOf({ from, until }, zone);
  if (life.end <= life.start) throw Rejection.at("until", `Expected a time after ${from}`);
  if (life.end <= Date.now()) throw Rejection.at("until", `${until} has passed`);

  const usual = (started ?? slots.get(undefined))?.message?.priority ?? 0;
  const message: MessageInput = {
    ...row.message,
    ...from !== undefined && { from },
    ...until !== undefined && { until },
    ...usual > (row.message.priority ?? 0) && { priority: usual },
  };
  const slot = named ?? (until === undefined ? SCHEDULED_SLOT : promotionSlot(row, slots, life));
  // The price in force moves to the plain slot, or an older one would show until the new start.
  const extra = started && slot === SCHEDULED_SLOT ? { message: started.payload } : undefined;
  return { ...row, message, slot, extra };
}

function overlaps(a: Span, b: Span): boolean {
  return Math.max(a.start, b.start, Date.now()) < Math.min(a.end, b.end);
}

/** A promotion replaces one whose dates it shares, and leaves one for other dates as it is. */
function promotionSlot({ row, sign }: Row, slots: Slots, life: Span): string {
  const slot =
    PROMOTION_SLOTS.find((name) => slots.has(name) && overlaps(slots.get(name)!.life, life)) ??
      PROMOTION_SLOTS.find((name) => (slots.get(name)?.life.end ?? 0) <= Date.now());
  if (slot !== undefined) return slot;
  const message = `The sign ${
    quote(sign)
  } has ${PROMOTION_SLOTS.length} promotions already. Name a slot`;
  throw Rejection.at(`row ${row}`, message);
}

function priceFlags({ price, currency }: Label, old: Label | undefined): Flag[] {
  if (isNoPrice(price, currency)) {
    return [{ kind: "no-price", message: `The price is ${quote(price)}` }];
  }
  if (old === undefined || isNoPrice(old.price, old.currency)) return [];
  const values = comparePrices(price, old.price, currency);
  const change = `from ${quote(old.price)} to ${quote(price)}`;
  if (values === undefined) {
    const isOtherKind = isAmount(price, currency) && isAmount(old.price, old.currency);
    const message = `The price changes its unit or currency, ${change}`;
    return isOtherKind ? [{ kind: "large-change", message }] : [];
  }
  const [now, before] = values;
  if (Math.abs(now - before) <= Math.abs(before) * (LARGEST_CHANGE + ROUNDING)) return [];
  return [{ kind: "large-change", message: `The price changes by more than half, ${change}` }];
}

/** Finds an earlier rollout with dates that will show in place of this one. */
function hiddenFlags(
  { slot, extra }: Step,
  { priority }: Message,
  life: Span,
  slots: Slots,
): Flag[] {
  return DATED_SLOTS.flatMap((name): Flag[] => {
    const { message: other, life: itsLife } = slots.get(name) ?? {};
    const isGoing = name === slot || name === extra?.slot;
    if (!other || isGoing || !overlaps(itsLife!, life)) return [];
    const winsTie = slot === undefined || name < slot;
    if (other.priority < priority || (other.priority === priority && !winsTie)) return [];
    const times = [other.from && ` from ${other.from}`, other.until && ` until ${other.until}`];
    return [{ kind: "hidden", message: `The slot ${quote(name)} shows instead${times.join("")}` }];
  });
}

import assert from "node:assert/strict";
import { plan } from "../../../../agent/sign/schedule/plan.ts";
import { loadSign } from "../../../../agent/sign/context.ts";
import { Store } from "../../../../agent/sign/store/store.ts";
import { configSchema } from "../../../../schemas/config.ts";
import { DAY, HOUR, MINUTE } from "../../../../schemas/time.ts";

const NOON = Date.parse("2027-01-04T12:00Z");
const QUIET = { quiet_hours: { from: "11:00", to: "13:00" } };
const SLOT = { topic: "t", rank: 0, priority: 0, pages: [{ picture: "new", for: 0 }] };
const HOT = { climate: { state: "too-hot", celsius: 60 } };
const BROKEN = { fault: { message: "", at: 2 * DAY, count: 1, driven: false } };
const SPENT = { budgetWholeAt: 2 * DAY + 15 * MINUTE };

/** At noon, two days after the boot and an hour after a full refresh, a new picture is wanted. */
function planFor(situation = {}, history = {}, care = {}) {
  return plan({
    now: { wall: NOON, elapsed: 2 * DAY },
    slots: [SLOT],
    history: {
      onScreen: "old",
      lastFull: 2 * DAY - HOUR,
      sinceFull: 0,
      budgetWholeAt: 0,
      ...history,
    },
    stored: false,
    commands: [],
    identifyUntil: 0,
    climate: { state: "none", celsius: null },
    isStopping: false,
    ...situation,
  }, { care: configSchema.shape.care.parse(care), zone: "UTC", spread: 0 });
}

Deno.test("plan() ranks a fault over temperature over quiet hours over the budget", () => {
  assert.equal(planFor({ ...BROKEN, ...HOT }, SPENT, QUIET).hold.reason, "fault");
  assert.equal(planFor(HOT, SPENT, QUIET).hold.reason, "temperature");
  assert.deepEqual(planFor({}, SPENT, QUIET).hold, { reason: "quiet-hours", until: NOON + HOUR });
  assert.deepEqual(planFor({}, SPENT).hold, { reason: "rate-limit", until: NOON + 3 * MINUTE });
  assert.equal(planFor().action, "refresh");
});

Deno.test("plan() lets care and commands through quiet hours, but not through heat", () => {
  for (
    const [situation, history] of [
      [{}, { lastFull: DAY }],
      [{}, { onScreen: null }],
      [{ commands: ["refresh"] }, {}],
      [{ stored: true }, {}],
    ]
  ) {
    assert.equal(planFor(situation, history, QUIET).action, "full-refresh");
    assert.equal(planFor({ ...situation, ...HOT }, history).action, undefined);
    assert.equal(planFor(situation, { ...history, ...SPENT }).hold.reason, "rate-limit");
  }
});

Deno.test("plan() makes a refresh full if the budget would leave none for the daily one", () => {
  const care = { burst: 1, min_interval: "2h" };
  assert.equal(planFor({}, { lastFull: DAY + HOUR }, care).action, "full-refresh");
  assert.equal(planFor({}, { lastFull: DAY + 3 * HOUR }, care).action, "refresh");
});

Deno.test("plan() sleeps until the next deadline, and for ever in storage", () => {
  assert.equal(planFor({}, { onScreen: "new" }).wakeAt, NOON + 22 * HOUR + 45 * MINUTE);
  const slots = [{ ...SLOT, until: "2027-01-04T14:00" }];
  assert.equal(planFor({ slots }, { onScreen: "new" }).wakeAt, NOON + 2 * HOUR);
  assert.equal(planFor({ stored: true }, { onScreen: "white" }).wakeAt, Infinity);
});

Deno.test("A fleet's daily refreshes are spread over an hour by the signs' ids", () => {
  const clock = { bootId: "boot", elapsed: () => 0, offset: () => NOON };
  const perTenMinutes = Array(6).fill(0);
  for (let number = 0; number < 300; number++) {
    const config = configSchema.parse({ id: `shelf-${number}`, panel: "waveshare-1in54-v2" });
    const store = new Store(undefined, config.id);
    const { nextFull } = plan({
      now: { wall: 0, elapsed: 0 },
      slots: [],
      history: { onScreen: "white", lastFull: 0 },
      commands: [],
    }, loadSign(config, store, clock).rules);
    store.close();
    perTenMinutes[Math.floor((DAY - 15 * MINUTE - nextFull) / (10 * MINUTE))]++;
  }
  assert.equal(perTenMinutes.length, 6);
  assert(perTenMinutes.every((count) => count > 30 && count < 70), String(perTenMinutes));
});

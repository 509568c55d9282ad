import assert from "node:assert/strict";
import { DAY } from "../../../schemas/time.ts";
import { ONE_OF_EACH_FAMILY } from "../../drivers/support.ts";
import { Year } from "./year.ts";
import { LiveYear } from "./year_live.ts";

const SEED = Number(Deno.env.get("SEED") ?? 1);
for (const [index, { id }] of ONE_OF_EACH_FAMILY.entries()) {
  Deno.test(`A ${id} keeps every rule through a year of random events`, async () => {
    const year = new Year(id, { hasQuietHours: (SEED + index) % 2 === 0 });
    await year.live(SEED * ONE_OF_EACH_FAMILY.length + index, 365);
    assert(year.world.kinds.length > 365);
    assert(year.checks.winner > 50 && year.checks.stored > 0, JSON.stringify(year.checks));
  });
}

Deno.test("A panel that rests instead of sleeping keeps every rule for two months", async () => {
  const year = new Year("waveshare-1in54-v1");
  await year.live(SEED, 60);
  assert(year.world.kinds.includes("partial"));
});

Deno.test("A template keeps every rule, and shows the data then valid, through a year", async () => {
  const year = new LiveYear();
  await year.live(SEED, 365);
  for (const kind of [/ - /, /\d/, /\?$/, /Free$/, /Yoga$/, /^Closed$/]) {
    assert([...year.seen].some((text) => kind.test(text)), String(kind));
  }
});

Deno.test("That year fails when old values are taken for new on purpose", async () => {
  const year = new LiveYear();
  year.world.tamper = (parts) => {
    parts.sign.state.sources.arrivalOf = () => parts.sign.clock.elapsed();
    return parts;
  };
  await assert.rejects(year.live(1, 60), { message: /^current: / });
});

const loosen = (care) => (parts) => {
  Object.assign(parts.sign.config.care, care);
  return parts;
};

const replace = (pick, name, makeValue) => (parts) => {
  const owner = pick(parts.sign);
  Object.defineProperty(owner, name, makeValue(owner));
  return parts;
};

/** By the promise that each breaks. */
const BREAKAGES = {
  "daily": loosen({ refresh_every: 1.1 * DAY }),
  "budget": loosen({ burst: 4 }),
  "full_after": loosen({ full_after: 4 }),
  "temperature": (parts) => {
    parts.sign.config.temperature.max_age = DAY / 24;
    return parts;
  },
  "voltages": (parts) => {
    const { panel } = parts.sign;
    const sign = { ...parts.sign, panel: { ...panel, settle: [], remember: [] } };
    return { ...parts, sign };
  },
  "stored": replace(
    ({ state }) => state.commands,
    "stored",
    () => ({ get: () => false, set() {} }),
  ),
  "winner": replace(({ state }) => state.slots, "remove", () => ({ value() {} })),
  "answers": (parts) => {
    const connect = (session) => {
      const connection = parts.bus.connect(session);
      const publish = (topic, payload, options) =>
        /"rejected"/.test(payload)
          ? Promise.resolve()
          : connection.publish(topic, payload, options);
      return Object.create(connection, { publish: { value: publish } });
    };
    return { ...parts, bus: { connect } };
  },
};

for (const [promise, breakage] of Object.entries(BREAKAGES)) {
  Deno.test(`The year fails when the rule "${promise}" is broken on purpose`, async () => {
    const year = new Year("waveshare-1in54-v1");
    year.world.tamper = breakage;
    // The simulator may object as well, when the world is disposed of.
    const living = year.live(1, 90).catch((error) => Promise.reject(error.suppressed ?? error));
    await assert.rejects(living, { message: new RegExp(`^${promise}: `) });
  });
}

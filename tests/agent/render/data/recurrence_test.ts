import assert from "node:assert/strict";
import * as fc from "fast-check";
import ICAL from "ical.js";
import { repeats } from "../../../../agent/render/data/recurrence.ts";
import { DAY } from "../../../../schemas/time.ts";

Deno.test("Repeat rules give the days that the iterator of ical.js gives", async () => {
  const days = fc.subarray(["MO", "TU", "WE", "TH", "FR", "SA", "SU"], { minLength: 1 });
  const nth = fc.constantFrom(1, 2, 4, -1);
  const rule = fc.oneof(
    fc.constantFrom("DAILY", "WEEKLY", "MONTHLY", "YEARLY", "DAILY;BYDAY=MO,FR"),
    fc.tuple(days, fc.constantFrom("MO", "SU")).map(([days, start]) =>
      `WEEKLY;BYDAY=${days};WKST=${start}`
    ),
    fc.tuple(nth, days).map(([n, [day]]) => `MONTHLY;BYDAY=${n}${day}`),
    fc.tuple(nth, days).map(([n, [day]]) => `YEARLY;BYMONTH=3;BYDAY=${n}${day}`),
    fc.constantFrom(1, -1).map((n) => `MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=${n}`),
    fc.constantFrom("1,15", 31, -1).map((n) => `MONTHLY;BYMONTHDAY=${n}`),
  );
  const cases = fc.tuple(rule, fc.integer({ min: 1, max: 3 }), fc.nat(400), fc.nat(40));
  for (
    const [body, interval, offset, count] of await fc.sample(cases, {
      seed: 1,
      numRuns: 120,
      unbiased: true,
    })
  ) {
    const walk = (text, start) =>
      ICAL.Recur.fromString(text).iterator(ICAL.Time.fromJSDate(new Date(start), true));
    // A series starts on one of its own days.
    const finder = walk(`FREQ=${body}`, Date.UTC(2024, 2, 1, 9) + offset * DAY);
    finder.next();
    const first = finder.next().toUnixTime() * 1000;
    const text = `FREQ=${body};INTERVAL=${interval}${count % 2 ? `;COUNT=${count}` : ""}`;
    const [from, to] = [first + 100 * DAY, first + 800 * DAY];
    const expected = [];
    for (
      let iterator = walk(text, first), next;
      (next = iterator.next()?.toUnixTime() * 1000) < to;
    ) {
      if (next >= from) expected.push(next);
    }
    const iso = (times) => times.map((time) => new Date(time).toISOString());
    assert.deepEqual(
      iso(repeats(ICAL.Recur.fromString(text), first, from, to)),
      iso(expected),
      `${text} from ${iso([first])}`,
    );
  }
});

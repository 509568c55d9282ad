import assert from "node:assert/strict";
import { instantOf, openingAt } from "../../../../agent/sign/schedule/calendar.ts";
import { HOUR } from "../../../../schemas/time.ts";

const BERLIN = "Europe/Berlin";
const utc = (time) => Number.isFinite(time) ? new Date(time).toISOString().slice(5, 16) : time;

function opening(windows, iso, zone = BERLIN) {
  const inHours = windows.map(({ from = 0, to = 24, days }) => (
    { days, from: from * HOUR, to: to * HOUR }
  ));
  const { start, end } = openingAt(inHours, Date.parse(iso), zone);
  return [utc(start), utc(end)];
}

Deno.test("instantOf() reads a time in the sign's zone unless it has an offset", () => {
  assert.equal(utc(instantOf("2027-01-04T08:00", "from", BERLIN)), "01-04T07:00");
  assert.equal(utc(instantOf("2027-07-04T08:00", "from", BERLIN)), "07-04T06:00");
  assert.equal(utc(instantOf("2027-01-04T08:00-05:00", "from", BERLIN)), "01-04T13:00");
});

Deno.test("instantOf() lets a date alone cover its whole day", () => {
  assert.equal(utc(instantOf("2027-03-28", "from", BERLIN)), "03-27T23:00");
  assert.equal(utc(instantOf("2027-03-28", "until", BERLIN)), "03-28T22:00");
});

Deno.test("instantOf() takes the jump for a skipped time, and the first of a repeated one", () => {
  assert.equal(utc(instantOf("2027-03-28T02:30", "from", BERLIN)), "03-28T01:00");
  assert.equal(utc(instantOf("2027-10-31T02:30", "from", BERLIN)), "10-31T00:30");
  assert.equal(utc(instantOf("2027-09-05", "from", "America/Santiago")), "09-05T04:00");
});

Deno.test("openingAt() follows the clock's face on both daylight-saving days", () => {
  const day = [{ from: 8, to: 18 }];
  assert.deepEqual(opening(day, "2027-03-27T20:00Z"), ["03-28T06:00", "03-28T16:00"]);
  assert.deepEqual(opening(day, "2027-10-30T20:00Z"), ["10-31T07:00", "10-31T17:00"]);
  const night = [{ from: 22, to: 6 }];
  assert.deepEqual(opening(night, "2027-03-28T02:00Z"), ["03-27T21:00", "03-28T04:00"]);
  assert.deepEqual(opening(night, "2027-10-31T01:30Z"), ["10-30T20:00", "10-31T05:00"]);
});

Deno.test("openingAt() passes over a window that spring skips", () => {
  const skipped = [{ days: ["sun"], from: 2, to: 2.5 }];
  assert.deepEqual(opening(skipped, "2027-03-22T00:00Z"), ["04-04T00:00", "04-04T00:30"]);
});

Deno.test("openingAt() counts a window over midnight to the day on which it opens", () => {
  const friday = [{ days: ["fri"], from: 22, to: 2 }];
  assert.deepEqual(opening(friday, "2027-01-09T01:00Z", "UTC"), ["01-08T22:00", "01-09T02:00"]);
  assert.deepEqual(opening(friday, "2027-01-08T01:00Z", "UTC"), ["01-08T22:00", "01-09T02:00"]);
  assert.deepEqual(opening(friday, "2027-01-09T02:00Z", "UTC"), ["01-15T22:00", "01-16T02:00"]);
});

Deno.test("openingAt() joins windows that touch", () => {
  const weekend = [{ days: ["sat", "sun"] }, { days: ["fri"], from: 18 }];
  assert.deepEqual(opening(weekend, "2027-01-05T00:00Z", "UTC"), ["01-08T18:00", "01-11T00:00"]);
  assert.equal(opening([{}], "2027-01-05T00:00Z")[1], Infinity);
});

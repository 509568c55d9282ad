import assert from "node:assert/strict";
import { intervalOf, nextFetch } from "../../../../agent/sign/live/pace.ts";
import { MINUTE, SECOND } from "../../../../schemas/time.ts";

Deno.test("A url is fetched again before a short max_age passes, whenever it was last fetched", () => {
  const maxAge = 2 * MINUTE;
  const interval = intervalOf({ every: 15 * MINUTE, maxAge });
  for (let last = 0; last < interval; last += SECOND) {
    const gap = nextFetch(last, interval, 0.3) - last;
    assert(gap > 0 && gap < maxAge, `${gap} ms after ${last}`);
  }
});

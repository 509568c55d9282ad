// The console with 1,000 signs on Mosquitto, in Chromium.

import mqtt from "mqtt";
import type { Browser, Page } from "playwright-core";
import { startConsole } from "../../agent/fleet/console/server.ts";
import { withDeadline } from "../../agent/system/deadline.ts";
import { Fleet } from "../../agent/fleet/mod.ts";
import { PATIENCE_MS, pictureOf, reportsOf } from "../agent/fleet/console/fixture.ts";
import { launchChromium, see } from "../system/console_browser.ts";
import { startMosquitto } from "../system/mosquitto.ts";
import { median } from "./race.ts";
import type { Row } from "./row.ts";

const MANY = 1000;
/** Enough to fill the window, so that both fleets give the browser as much to paint. */
const FEW = 20;
const LOADS = 5;
const SEARCHES = ["s", "shelf-1", "shelf-19", "9", "nothing", "", "shelf-2", "7", "shelf", "0", ""];
const WORKS = {
  load: { name: "from opening the page to a window of pictures", limitMs: 1000 },
  filter: { name: "from a keystroke in the filter to the new wall", limitMs: 100 },
  change: { name: "from a new status of every sign to the wall", limitMs: 1000 },
};

type Times = Record<keyof typeof WORKS, number>;

/** Times the page with 1,000 signs, beside the same with 20. Each sign has a picture of its own. */
export async function measure(): Promise<Row[]> {
  await using browser = await launchChromium();
  const few = await timeConsole(browser, FEW);
  const many = await timeConsole(browser, MANY);
  return Object.entries(WORKS).map(([key, { name, limitMs }]) => {
    const work = key as keyof Times;
    return {
      work: `Console with ${MANY.toLocaleString("en")} signs: ${name}`,
      measured: `${many[work].toFixed(0)} ms`,
      baseline: `${FEW} signs: ${few[work].toFixed(0)} ms`,
      target: `at most ${limitMs} ms`,
      met: many[work] <= limitMs,
    };
  });
}

async function timeConsole(browser: Browser, count: number): Promise<Times> {
  await using cleanup = new AsyncDisposableStack();
  const { url } = cleanup.use(await startMosquitto());
  const signs = cleanup.adopt(await mqtt.connectAsync(url), (client) => client.endAsync());
  const retain = (reports: [string, string | Uint8Array][]): Promise<unknown> =>
    Promise.all(reports.map(([topic, payload]) => {
      return signs.publishAsync(topic, payload as string, { retain: true, qos: 1 });
    }));
  const ids = Array.from({ length: count }, (_, index) => `shelf-${index + 1}`);
  await retain(ids.flatMap((id, index) => {
    return reportsOf(id, { status: { groups: [`aisle-${index % 20}`] }, screen: pictureOf(index) });
  }));
  const fleet = cleanup.use(await Fleet.connect({ broker: { url }, screens: true }));
  const server = cleanup.adopt(await startConsole({ fleet, port: 0 }), (one) => one.close());

  // Each page has a browser context of its own, and so an empty cache.
  const loads: number[] = [];
  let page: Page | undefined;
  for (let round = 0; round < LOADS; round++) {
    await page?.close();
    page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    loads.push(await timeLoad(page, server.url, count));
  }
  const filters: number[] = [];
  for (const text of SEARCHES) filters.push(await timeFilter(page!, text));

  const stored = ids.map((id) => reportsOf(id, { status: { state: "stored" } })[0]!);
  const start = performance.now();
  await retain(stored);
  await paintedOnce(
    page!,
    `document.querySelector("label:has([value=stored]) .count").textContent ===
      "${count.toLocaleString("en")}"`,
  );
  const change = performance.now() - start;
  await page!.close();
  return { load: median(loads), filter: median(filters), change };
}

async function timeLoad(page: Page, url: string, count: number): Promise<number> {
  await page.goto(url, { waitUntil: "commit" });
  const time = await paintedOnce(
    page,
    `document.querySelector(".card img") && [...document.querySelectorAll(".card img")]
      .every((image) => image.naturalWidth > 0 || image.getBoundingClientRect().top > innerHeight)`,
  );
  await see(page, "#tally", `${count.toLocaleString("en")} signs`);
  return time;
}

/** Resolves to the page's age after the frame in which an expression is first true. */
function paintedOnce(page: Page, expression: string): Promise<number> {
  const painted = page.evaluate<number>(`(async () => {
    do await new Promise(requestAnimationFrame);
    while (!(${expression}));
    await new Promise((resolve) => setTimeout(resolve));
    return performance.now();
  })()`);
  return withDeadline(painted, PATIENCE_MS, "see the wall change");
}

/** A timer set in an animation frame runs once that frame has been laid out and painted. */
function timeFilter(page: Page, text: string): Promise<number> {
  return page.evaluate(`new Promise((resolve) => {
    const search = document.getElementById("search");
    const start = performance.now();
    search.value = ${JSON.stringify(text)};
    search.dispatchEvent(new Event("input"));
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
  })`);
}

// A café with real agents on Mosquitto, a calendar's server, and the console in a browser.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import type { BrowserContextOptions } from "playwright-core";
import { mqttBus } from "../../agent/bus/mqtt.ts";
import { startSimulatedSign } from "../../agent/demo/simulated_sign.ts";
import { startConsole } from "../../agent/fleet/console/server.ts";
import { Fleet } from "../../agent/fleet/mod.ts";
import { encodePayload } from "../../agent/fleet/requests.ts";
import { decodePng } from "../../agent/render/png.ts";
import { preview } from "../../agent/render/preview.ts";
import { HOUR } from "../../schemas/time.ts";
import { scratchFolder } from "../../tools/package/files.ts";
import { PATIENCE_MS } from "../agent/fleet/console/fixture.ts";
import { checkUsable, openConsole } from "./console_browser.ts";
import { startMosquitto } from "./mosquitto.ts";

const [BOARD, LABEL] = ["gooddisplay-gdeh075t90", "waveshare-2in9b-v4"];
const PANELS = {
  "counter": BOARD,
  "door": BOARD,
  "shelf-1": LABEL,
  "shelf-2": LABEL,
  "shelf-3": LABEL,
};
export const SECRET = "private-4f9c2e71";
/** Names a folder in which to leave a screenshot of every step. */
const SCREENSHOTS = Deno.env.get("PLACARD_SCREENSHOTS");

function calendar(): string {
  const at = (hours: number) =>
    new Date(Math.floor(Date.now() / HOUR + hours) * HOUR).toISOString().replace(/[-:]|\.\d+/g, "");
  const events = [["Quarterly planning", -1, 2], ["Design review", 3, 4], ["Tasting", 24, 25]]
    .flatMap(([title, start, end]) => [
      ...["BEGIN:VEVENT", `UID:${start}`, `SUMMARY:${title}`],
      ...[`DTSTART:${at(start)}`, `DTEND:${at(end)}`, "END:VEVENT"],
    ]);
  return ["BEGIN:VCALENDAR", "VERSION:2.0", ...events, "END:VCALENDAR", ""].join("\r\n");
}

export async function openShop(name: string, options: BrowserContextOptions) {
  await using stack = new AsyncDisposableStack();
  const { url } = stack.use(await startMosquitto());
  const ics = calendar();
  const server = stack.use(
    Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response(ics)),
  );
  const allow = [`http://127.0.0.1:${server.addr.port}`];
  const bus = mqttBus({ url });
  const signs = new Map();
  for (const [id, panel] of Object.entries(PANELS)) {
    const config = { id, panel, time_zone: "UTC", care: { min_interval: "0s" }, data: { allow } };
    const sign = await startSimulatedSign({ config, bus, refreshMs: 0, inMemory: true });
    signs.set(id, stack.adopt(sign, () => sign.stop()));
  }
  const fleet = stack.use(await Fleet.connect({ broker: { url }, screens: true }));
  const receipts = stack.use(scratchFolder()).path;
  const served = await startConsole({ fleet, port: 0, allow, receipts });
  stack.defer(() => served.close());
  const { page } = stack.use(await openConsole(served.url, options));
  const running = stack.move();
  const screenOf = (id: string) => signs.get(id).simulator.glass;
  let steps = 0;

  /** Waits until a sign's simulated panel has these very pixels. */
  const showsFrame = async (id: string, { pixels }) => {
    const isSame = () => Buffer.compare(screenOf(id).pixels, pixels) === 0;
    for (const end = Date.now() + PATIENCE_MS; !isSame() && Date.now() < end;) await pause(50);
    assert.ok(isSame(), `${id} does not show what it should`);
  };
  const draw = async (id: string, message) => {
    const { width, height, colors } = fleet.signs.get(id)!.status!;
    const { pages } = await preview(encodePayload(message), { width, height, colors, allow });
    return decodePng(pages[0]!);
  };
  return {
    page,
    fleet,
    url: served.url,
    calendarUrl: `${allow[0]}/${SECRET}/basic.ics`,
    screenOf,
    showsFrame,
    draw,
    shows: async (id: string, message) => await showsFrame(id, await draw(id, message)),
    async held(id: string, slot?: string) {
      const payload = await fleet.get({ scope: "sign", name: id }, { slot });
      return payload && JSON.parse(new TextDecoder().decode(payload));
    },
    /** Checks the page as it stands. */
    async step(title: string) {
      const file = `${name}-${String(++steps).padStart(2, "0")}-${title}.png`;
      if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, file) });
      await checkUsable(page, title);
    },
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}

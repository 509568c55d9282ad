// Runs inside the rig, for panel.ts: leaves CPU shares in cpu.json.
import process from "node:process";
import { Display, findPanel, openLinuxPort } from "../../drivers/mod.ts";
import type { Panel, Port } from "../../drivers/mod.ts";
import { noiseFrame } from "../drivers/support.ts";
import { HAT, shell } from "../system/rig/guest.ts";

const WAITS = 5;
const LARGE = findPanel("gooddisplay-gdeh075t90")!;

async function refresh(panel: Panel, adapt: (port: Port) => void = () => {}): Promise<void> {
  const frame = noiseFrame(panel, 1);
  const port = openLinuxPort(panel, HAT, "placard:bench");
  adapt(port);
  const display = new Display(panel, port);
  await display.refresh(frame, { kind: "full" });
  await display.close();
}

/** The share of a core that the whole process uses during the wait for a refresh to end. */
async function cpuWhileBusy(wait: (busyFell: Port["busyFell"], ms: number) => Promise<boolean>) {
  let share = NaN;
  await refresh(LARGE, (port) => {
    const busyFell = port.busyFell.bind(port);
    port.busyFell = async (timeoutMs) => {
      if (timeoutMs !== LARGE.busyTimeoutMs) return await busyFell(timeoutMs);
      const [before, start] = [process.cpuUsage(), performance.now()];
      const hasFallen = await wait(busyFell, timeoutMs);
      const { user, system } = process.cpuUsage(before);
      share = (user + system) / 1000 / (performance.now() - start);
      return hasFallen;
    };
  });
  return share;
}

shell(`set_rig refresh_ms ${LARGE.waveforms.full.typicalMs}`);
// Several, as one may meet the collection that V8 makes once, when a process goes idle.
const waiting: number[] = [];
while (waiting.length < WAITS) waiting.push(await cpuWhileBusy((busyFell, ms) => busyFell(ms)));
const polling = await cpuWhileBusy(async (busyFell, ms) => {
  const deadline = performance.now() + ms;
  while (performance.now() < deadline) if (await busyFell(0)) return true;
  return false;
});
Deno.writeTextFileSync("/mnt/cpu.json", JSON.stringify({ waiting, polling }));

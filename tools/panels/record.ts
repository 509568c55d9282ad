import { Display } from "../../drivers/display.ts";
import type { Frame } from "../../drivers/frame.ts";
import type { Panel, RefreshKind } from "../../drivers/panel.ts";
import { Simulator } from "../../drivers/sim/mod.ts";
import type { Timer } from "../../drivers/timer.ts";
import { traceTraffic } from "../../drivers/trace.ts";

/** The traffic of one refresh and of closing, and where it leaves the simulated ink. */
export interface Recording {
  readonly traffic: string;
  readonly glass: Frame;
}

/** Records a refresh from a cold start, or a partial one after a full one that shows `previous`. */
export async function recordRefresh(
  panel: Panel,
  kind: RefreshKind,
  frame: Frame,
  previous?: Frame,
): Promise<Recording> {
  let now = 0;
  let traffic = "";
  const skipping: Timer = { elapsed: () => now, sleep: (ms) => Promise.resolve(void (now += ms)) };
  const simulator = new Simulator(panel, { timer: skipping });
  const access = { port: simulator, timer: skipping };
  const { port, timer } = traceTraffic(panel, access, (lines) => traffic += lines);
  const display = new Display(panel, port, { timer, keepRam: kind === "partial" });
  if (kind === "partial" && previous) {
    await display.refresh(previous, { kind: "full" });
    traffic = "";
  }
  await display.refresh(frame, { kind, previous });
  await display.close();
  return { traffic, glass: simulator.glass };
}

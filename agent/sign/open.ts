import { createHash } from "node:crypto";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Frame } from "../../drivers/frame.ts";
import type { Port } from "../../drivers/port.ts";
import type { Config } from "../../schemas/config.ts";
import { systemClock } from "../system/clock.ts";
import { fileProblem, replaceFile } from "../system/files.ts";
import type { Log } from "../system/log.ts";
import { decodePng, encodePng } from "../render/png.ts";
import { loadSign, type SignContext } from "./context.ts";
import { lockFolder } from "./store/lock.ts";
import { Store } from "./store/store.ts";
import { UsageError } from "../system/usage_error.ts";

/** Long enough to be seen happening, and short enough for a script to wait for. */
const SIMULATED_REFRESH_MS = 300;

/** A sign's state and its panel's port, both claimed for this process. */
export interface OpenSign {
  readonly sign: SignContext;
  readonly port: Port;
}

/**
 * Claims the state folder and the panel; with `simulate`, a simulator whose screen is that PNG.
 * The caller closes the port and the sign's store.
 */
export async function openSign(config: Config, log: Log, simulate?: string): Promise<OpenSign> {
  const clock = await systemClock();
  const store = new Store(config.state_dir, config.id, log);
  try {
    const sign = loadSign(config, store, clock, log);
    if (simulate !== undefined) return { sign, port: await openSimulator(sign, simulate) };
    const { openLinuxPort } = await import("../../drivers/linux/mod.ts");
    return { sign, port: openLinuxPort(sign.panel, config.wiring, `placard:${config.id}`) };
  } catch (error) {
    store.close();
    throw error;
  }
}

async function openSimulator(sign: SignContext, file: string): Promise<Port> {
  const { Simulator } = await import("../../drivers/sim/mod.ts");
  const { config, panel, clock, log, state } = sign;
  // The lock has a folder of its own, as several signs may keep their screen in one.
  const name = createHash("sha256").update(resolve(file)).digest("hex").slice(0, 16);
  const folder = join(tmpdir(), `placard-screen-${name}`);
  Deno.mkdirSync(folder, { recursive: true });
  const lock = lockFolder(folder, config.id, `the simulated panel ${file}`);

  const glass = readScreen(sign, file);
  if (!glass) state.panel.record({ ...state.panel.history, glass: null });
  const write = (frame: Frame): void => replaceFile(file, encodePng(frame));
  const simulator = new Simulator(panel, {
    timer: clock,
    glass,
    refreshMs: SIMULATED_REFRESH_MS,
    onGlass(frame: Frame): void {
      try {
        write(frame);
      } catch (error) {
        log.warn(`Cannot write ${file}: ${fileProblem(error)}`);
      }
    },
  });
  try {
    if (!glass) write(simulator.glass);
  } catch (error) {
    throw new UsageError(`Cannot write ${file}: ${fileProblem(error)}`);
  }
  return Object.assign(simulator, { close: () => lock[Symbol.dispose]() });
}

/** Like ink, the file keeps its picture between runs. */
function readScreen({ panel }: SignContext, file: string): Frame | undefined {
  try {
    const frame = decodePng(Deno.readFileSync(file));
    return frame.width === panel.width && frame.height === panel.height ? frame : undefined;
  } catch {
    return undefined;
  }
}

import { createHash } from "node:crypto";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Frame } from "../../drivers/frame.ts";
import { WrongPanelError } from "../../drivers/panel_error.ts";
import type { Port } from "../../drivers/port.ts";
import type { Config } from "../../schemas/config.ts";
import { ANY_INKY, NO_READ_BACK, NO_SIMULATED_EEPROM, withPanel } from "../config/hardware.ts";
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

/** Options of {@linkcode openSign}. */
export interface OpenOptions {
  /** A PNG that is the screen of a simulator, in place of the panel. */
  readonly simulate?: string | undefined;
  /** A file to record the panel's traffic in. */
  readonly trace?: string | undefined;
}

/** Claims the state folder and the panel. The caller closes the port and the sign's store. */
export async function openSign(
  given: Config,
  log: Log,
  { simulate, trace }: OpenOptions = {},
): Promise<OpenSign> {
  const clock = systemClock();
  using cleanup = new DisposableStack();
  try {
    const config = await namePanel(given, simulate !== undefined);
    const store = cleanup.adopt(new Store(config.state_dir, config.id, log), (it) => it.close());
    const sign = loadSign(config, store, clock, log);
    const opened = simulate === undefined
      ? await openBoard(sign)
      : { sign, port: await openSimulator(sign, simulate) };
    cleanup.defer(() => opened.port.close());
    // Only now, so that a second run which is refused leaves the first one's trace alone.
    const traced = trace === undefined ? opened : await withTrace(opened, trace);
    cleanup.move();
    return traced;
  } catch (error) {
    throw error instanceof WrongPanelError ? new UsageError(error.message) : error;
  }
}

async function namePanel(config: Config, isSimulated: boolean): Promise<Config> {
  if (config.panel !== ANY_INKY) return config;
  if (isSimulated) throw new UsageError(NO_SIMULATED_EEPROM);
  const { detectInky } = await import("../../drivers/linux/mod.ts");
  return withPanel(config, detectInky(config.wiring));
}

async function openBoard(sign: SignContext): Promise<OpenSign> {
  const { openLinuxPort } = await import("../../drivers/linux/mod.ts");
  const { config, panel, log } = sign;
  const port = openLinuxPort(panel, config.wiring, `placard:${config.id}`);
  if (port.canRead || !config.wiring.read_back) return { sign, port };
  log.warn(NO_READ_BACK);
  const wiring = { ...config.wiring, read_back: false };
  return { sign: { ...sign, config: { ...config, wiring }, boardWarnings: [NO_READ_BACK] }, port };
}

async function withTrace({ sign, port }: OpenSign, file: string): Promise<OpenSign> {
  const { traceTraffic } = await import("../../drivers/trace.ts");
  const problem = (error: unknown): string => `Cannot write ${file}: ${fileProblem(error)}`;
  try {
    Deno.writeTextFileSync(file, "");
  } catch (error) {
    throw new UsageError(problem(error));
  }
  let hasFailed = false;
  const traced = traceTraffic(sign.panel, { port, timer: sign.clock }, (lines) => {
    try {
      if (!hasFailed) Deno.writeTextFileSync(file, lines, { append: true });
    } catch (error) {
      // A full disk must not stop a refresh half way, and a trace with a gap would mislead.
      hasFailed = true;
      sign.log.warn(`The trace ends here. ${problem(error)}`);
    }
  });
  return { sign: { ...sign, panelTimer: traced.timer }, port: traced.port };
}

async function openSimulator(sign: SignContext, file: string): Promise<Port> {
  const { Simulator } = await import("../../drivers/sim/simulator.ts");
  const { config, panel, clock, log, state } = sign;
  // The lock has a folder of its own, as several signs may keep their screen in one.
  const name = createHash("sha256").update(resolve(file)).digest("hex").slice(0, 16);
  const folder = join(tmpdir(), `placard-screen-${name}`);
  Deno.mkdirSync(folder, { recursive: true });
  const lock = lockFolder(folder, config.id, `the simulated panel ${file}`);

  const screen = readScreen(sign, file);
  if (!screen) state.panel.record({ ...state.panel.history, onScreen: null });
  const write = (frame: Frame): void => replaceFile(file, encodePng(frame));
  const simulator = new Simulator(panel, {
    timer: clock,
    glass: screen,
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
    if (!screen) write(simulator.glass);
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

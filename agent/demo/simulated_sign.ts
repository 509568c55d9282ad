import type { Frame } from "../../drivers/frame.ts";
import { Simulator } from "../../drivers/sim/mod.ts";
import { check } from "../../schemas/check.ts";
import { type ConfigInput, configSchema } from "../../schemas/config.ts";
import type { Bus } from "../bus/bus.ts";
import { type Clock, systemClock } from "../system/clock.ts";
import { createLog, type Log } from "../system/log.ts";
import { Agent } from "../sign/agent.ts";
import { loadSign } from "../sign/context.ts";
import { Store } from "../sign/store/store.ts";

/** What a simulated sign runs on. */
export interface SimulatedSignOptions {
  readonly config: ConfigInput;
  readonly bus: Bus;
  readonly clock?: Clock;
  /** Default: none. */
  readonly log?: Log;
  /** How long a refresh takes. Default: as long as on the real panel. */
  readonly refreshMs?: number;
  /** Keep the state in memory, not in `state_dir`. */
  readonly inMemory?: boolean;
  /** Called whenever the ink has changed. */
  readonly onGlass?: (glass: Frame) => void;
}

/** The real agent and driver, on the simulator. */
export interface SimulatedSign {
  readonly simulator: Simulator;
  stop(): Promise<void>;
}

/** Starts a sign in this process. */
export async function startSimulatedSign(options: SimulatedSignOptions): Promise<SimulatedSign> {
  const { bus, refreshMs, onGlass, log = createLog(() => {}) } = options;
  const config = check(configSchema, options.config);
  const clock = options.clock ?? systemClock();
  const store = new Store(options.inMemory ? undefined : config.state_dir, config.id, log);
  const sign = loadSign(config, store, clock, log);
  const simulator = new Simulator(sign.panel, { timer: clock, refreshMs, onGlass });
  const agent = await Agent.start(sign, { bus, port: simulator });
  return { simulator, stop: () => agent.stop() };
}

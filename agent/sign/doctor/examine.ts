import { openLinuxPort } from "../../../drivers/linux/mod.ts";
import { Simulator } from "../../../drivers/sim/mod.ts";
import type { Config } from "../../../schemas/config.ts";
import { ANY_INKY, NO_SIMULATED_EEPROM } from "../../config/hardware.ts";
import type { ConfigFlags } from "../../config/load.ts";
import type { Log } from "../../system/log.ts";
import { checkBroker } from "./broker.ts";
import { isClockSynchronized } from "../../system/clock_sync.ts";
import { failed, failedOn, type Finding, hasFailed, skipped } from "./finding.ts";
import { checkArchitecture, checkClock } from "./machine.ts";
import { askAboutPanel, probePanel } from "./panel.ts";
import { checkService, findService, type Service, unitOf } from "./service.ts";
import { checkState, CONFIGURATION, isStateInUse, readSetup } from "./setup.ts";
import { checkWiring, WIRING_CHECKS, type WiringReport } from "./wiring.ts";

/** What to examine besides the configuration. */
export interface ExamineOptions {
  readonly log: Log;
  /** The simulator's screen, in place of a panel. */
  readonly simulate?: string | undefined;
  /** Draws the test card, if one is wanted. */
  readonly drawCard?: ((config: Config) => Promise<Finding>) | undefined;
}

/** Goes through all that a sign needs, and yields each finding as it is made. */
export async function* examine(
  flags: ConfigFlags,
  { log, simulate, drawCard }: ExamineOptions,
): AsyncGenerator<Finding> {
  const isSimulated = simulate !== undefined;
  const architecture = isSimulated
    ? skipped("architecture", "The panel is simulated")
    : checkArchitecture(Deno.build);
  yield architecture;
  const { finding, config, unitFile } = readSetup(flags, { warn: log.warn });
  const configuration = isSimulated && config?.panel === ANY_INKY
    ? failedOn(CONFIGURATION, NO_SIMULATED_EEPROM, "")
    : finding;
  yield configuration;
  if (!config) return;

  const state = checkState(config.state_dir);
  yield state;
  const isLocked = isStateInUse(config.state_dir);
  const wiring = isSimulated || hasFailed(architecture)
    ? skipWiring(isSimulated ? "The panel is simulated" : "It needs Linux")
    : checkWiring(config, isLocked);
  yield* wiring.findings;

  const isRunning = isLocked || wiring.isHeld;
  const service = unitFile && !isSimulated ? await findService(unitOf(unitFile)) : undefined;
  const isReachable = ![architecture, configuration, ...wiring.findings].some(hasFailed);
  const panel = !isReachable
    ? skipped("panel", "It depends on a check that failed")
    : isRunning
    ? askAboutPanel(service)
    : await probePanel(
      wiring.config ?? config,
      (panel) =>
        isSimulated ? new Simulator(panel) : openLinuxPort(panel, config.wiring, "placard-doctor"),
    );
  yield panel;
  yield* checkBroker(config, { isRunning, service });
  yield checkClock(Temporal.Now.zonedDateTimeISO(config.time_zone), isClockSynchronized());
  yield checkService(service);

  if (!drawCard) return;
  if (isRunning) yield refuseCard(service);
  else if (["ok", "warning"].includes(panel.state) && !hasFailed(state)) {
    yield await drawCard(config);
  } else yield skipped("test-card", "It depends on a check that failed");
}

function skipWiring(reason: string): WiringReport {
  return { findings: WIRING_CHECKS.map((name) => skipped(name, reason)), isHeld: false };
}

function refuseCard(service: Service | undefined): Finding {
  const fix = service?.isActive ? `sudo systemctl stop ${service.unit}` : "Stop it first";
  return failed("test-card", "The running sign has the panel", fix);
}

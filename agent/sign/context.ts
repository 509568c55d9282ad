import { createHash } from "node:crypto";
import type { Size } from "../../drivers/frame.ts";
import type { Panel } from "../../drivers/panel.ts";
import type { Timer } from "../../drivers/timer.ts";
import type { Config } from "../../schemas/config.ts";
import { EVERY_SIGN, type Target, Topics } from "../../schemas/topics.ts";
import type { Clock } from "../system/clock.ts";
import { requirePanel } from "../config/hardware.ts";
import type { Log } from "../system/log.ts";
import { turnedSize } from "../render/orient.ts";
import type { Rules } from "./schedule/plan.ts";
import { loadState, type State } from "./store/state.ts";
import type { Store } from "./store/store.ts";

/** What every part of a running sign shares. */
export interface SignContext {
  readonly config: Config;
  readonly panel: Panel;
  /** The size that content is drawn at. */
  readonly size: Size;
  readonly topics: Topics;
  /** The sign itself and each of its groups. */
  readonly targets: readonly Target[];
  readonly rules: Rules;
  readonly clock: Clock;
  /** The clock that the driver pauses on, which a trace may listen to. */
  readonly panelTimer: Timer;
  /** What the board cannot do of the configuration. */
  readonly boardWarnings: readonly string[];
  readonly log: Log;
  readonly state: State;
}

/** Works out what follows from a configuration, and reads the state. */
export function loadSign(config: Config, store: Store, clock: Clock, log: Log): SignContext {
  const panel = requirePanel(config.panel);
  const groups = [...new Set([...config.groups, EVERY_SIGN])];
  const spread = createHash("sha256").update(config.id).digest().readUInt32BE() / 2 ** 32;
  return {
    config,
    panel,
    size: turnedSize(panel, config.rotation),
    topics: new Topics(config.mqtt.prefix),
    targets: [
      { scope: "sign", name: config.id },
      ...groups.map((name): Target => ({ scope: "group", name })),
    ],
    rules: { care: config.care, zone: config.time_zone, spread },
    clock,
    panelTimer: clock,
    boardWarnings: [],
    log,
    state: loadState(store, config, clock),
  };
}

/** Tells whether a topic is addressed to this sign, or to one of its groups. */
export function isFor({ topics, targets }: SignContext, topic: string): boolean {
  const address = topics.parse(topic);
  return targets.some(({ scope, name }) => scope === address?.scope && name === address.name);
}

/** Writes a time of day for a report: ISO 8601, with the offset of the sign's zone. */
export function formatTime({ config }: SignContext, time: number): string {
  return Temporal.Instant.fromEpochMilliseconds(Math.round(time))
    .toString({ timeZone: config.time_zone });
}

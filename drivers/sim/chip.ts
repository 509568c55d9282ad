import type { Frame } from "../frame.ts";
import type { Panel, RefreshKind } from "../panel.ts";
import { type Controller, hex, type Host } from "./controller.ts";
import { SimulatedScreen } from "./screen.ts";
import { SolomonController } from "./solomon/controller.ts";
import { UltraChipController } from "./ultrachip/controller.ts";

const POWER_UP_MS = 10;
const SHORTEST_RESET_MS = 0.2;

/** How long BUSY is active for work other than a refresh. */
export const SHORT_WORK_MS = 2;

/** One refresh, as the panel saw it. Times are the timer's. */
export interface SimulatedRefresh {
  readonly kind: RefreshKind;
  readonly startedAt: number;
  /** Missing while it runs, and for ever if it was cut short. */
  finishedAt?: number;
  readonly celsius: number;
}

/** What a chip needs from its surroundings. */
export interface Surroundings {
  now(): number;
  /** Told of each broken rule. If it returns, the chip goes on as best it can. */
  violate(rule: string): void;
  /** Told when work begins that holds BUSY active until {@linkcode Chip.finishWork}. */
  onWork(refresh: RefreshKind | undefined): void;
  onGlass(): void;
}

/** A controller and its screen. It knows only the pins and bytes that it is given. */
export class Chip {
  readonly controller: Controller;
  readonly refreshes: SimulatedRefresh[] = [];
  celsius = 23;
  /** After power comes on it is `unready`, and hears nothing until it is reset. */
  state: "off" | "unready" | "idle" | "working" | "asleep" = "off";
  readonly #world: Surroundings;
  readonly #screen: SimulatedScreen;
  #poweredAt = 0;
  #isDeaf = false;
  #hasCommand = false;
  #running: SimulatedRefresh | undefined;

  constructor(panel: Panel, world: Surroundings, ink?: Frame) {
    this.#world = world;
    this.#screen = new SimulatedScreen(panel, ink);
    const host: Host = {
      screen: this.#screen,
      celsius: () => this.celsius,
      violate: world.violate,
      startWork: (refresh) => this.#startWork(refresh),
      stop: () => this.#stop(),
      sleep: () => this.#sleep(),
    };
    // The colour controllers all follow UltraChip's command set.
    this.controller = panel.family.name === "solomon"
      ? new SolomonController(panel, host)
      : new UltraChipController(panel, host);
  }

  /** The ink, at rotation 0. */
  get glass(): Frame {
    return this.#screen.frame;
  }

  /** Whether the high voltages that move the ink are on. */
  get driveVoltagesOn(): boolean {
    return this.controller.driveVoltagesOn;
  }

  /** Whether it holds BUSY at the active level. */
  get isBusy(): boolean {
    return this.state === "working" || (this.state === "asleep" && this.controller.isBusyAsleep);
  }

  /** Switches the supply, as of the given time. */
  setPower(on: boolean, at = this.#world.now()): void {
    if (on === (this.state !== "off")) return;
    this.state = on ? "unready" : "off";
    this.#poweredAt = at;
    this.controller.loseRam();
    this.#stop();
  }

  /** Takes a pulse on RST, which ends now. */
  reset(pulseMs: number): void {
    if (this.state === "off") return;
    if (pulseMs < SHORTEST_RESET_MS) this.#world.violate(`RST was low for only ${pulseMs} ms`);
    if (this.#world.now() - this.#poweredAt < POWER_UP_MS) {
      this.#world.violate(`RST was pulsed less than ${POWER_UP_MS} ms after power came on`);
    }
    this.#stop();
    this.#startWork();
  }

  /** Takes a byte with D/C low. */
  command(command: number): void {
    this.#isDeaf = true;
    if (this.state === "off" || this.state === "unready") return;
    const { violate } = this.#world;
    const { controller } = this;
    const name = `Command ${hex(command)}`;
    const objection = controller.objectionTo(command);
    if (objection) return violate(`${name} ${objection}`);
    if (this.state === "asleep") return violate(`${name} was sent in deep sleep`);
    if (this.state === "working" && !controller.hearsWhileBusy(command)) {
      violate(`${name} was sent while BUSY was ${controller.busyLevel ? "high" : "low"}`);
    }
    this.#isDeaf = false;
    this.#hasCommand = true;
    controller.command(command);
  }

  /** Takes bytes with D/C high. */
  data(bytes: Uint8Array): void {
    if (this.#isDeaf || bytes.length === 0) return;
    if (this.#hasCommand) this.controller.data(bytes);
    else this.#world.violate("Data was sent before any command");
  }

  /** The first byte that the last command answers on SDA. */
  answer(): number {
    if (this.#isDeaf) return 0;
    const answer = this.controller.answer();
    if (answer === undefined) this.#world.violate("SDA was read with no answer on it");
    return answer ?? 0;
  }

  /** Completes the work that holds BUSY active. */
  finishWork(at: number): void {
    if (this.state !== "working") return;
    const refresh = this.#running;
    this.state = "idle";
    this.#running = undefined;
    this.controller.finishWork(refresh?.kind);
    if (!refresh) return;
    refresh.finishedAt = at;
    this.#world.onGlass();
  }

  #startWork(kind?: RefreshKind): void {
    if (kind) {
      this.#running = { kind, startedAt: this.#world.now(), celsius: this.celsius };
      this.refreshes.push(this.#running);
    }
    this.state = "working";
    this.#world.onWork(kind);
  }

  #stop(): void {
    const wasDriving = this.#running !== undefined;
    this.#running = undefined;
    this.#hasCommand = false;
    this.controller.resetRegisters();
    if (!wasDriving) return;
    this.#screen.garble();
    this.#world.onGlass();
  }

  #sleep(): void {
    if (this.driveVoltagesOn) this.#world.violate("Deep sleep began with the drive voltages on");
    this.state = "asleep";
    this.controller.loseRam();
    this.#stop();
  }
}

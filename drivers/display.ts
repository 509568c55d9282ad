import type { Frame } from "./frame.ts";
import type { Panel, RefreshKind } from "./panel.ts";
import { PanelError } from "./panel_error.ts";
import type { Port } from "./port.ts";
import { type Pictures, Runner } from "./runner.ts";
import { commandsOf } from "./sequence.ts";
import { systemTimer, type Timer } from "./timer.ts";

const RESCUE_IDLE_MS = 200;
/** Another family's BUSY passes for idle while its reset lasts, so a first look is repeated. */
const SECOND_LOOK_MS = 30;

/** Options of a {@linkcode Display}. */
export interface DisplayOptions {
  timer?: Timer;
  /** Whether the port can read from SDA. */
  readBack?: boolean;
  /** Rest with RAM kept instead of sleeping, on a panel whose partial refresh needs that. */
  keepRam?: boolean;
}

/** Options of {@linkcode Display.refresh}. */
export interface RefreshOptions {
  kind: RefreshKind;
  /** Exactly what is on the screen now, which a partial refresh needs. */
  previous?: Frame | undefined;
}

/**
 * A panel on a port. Every call wakes the panel and leaves it with its drive voltages off, also
 * when it fails, and may then be tried again. Calls that overlap run one after another.
 */
export class Display {
  readonly #panel: Panel;
  readonly #port: Port;
  readonly #timer: Timer;
  readonly #readBack: boolean;
  readonly #keepRam: boolean;
  #state: "unknown" | "resting" | "asleep" | "closed" = "unknown";
  #isPowered = false;
  /** Whether a job has worked, which shows that the panel is of the expected family. */
  #hasWorked = false;
  #fellAsleepAt = -Infinity;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(panel: Panel, port: Port, options: DisplayOptions = {}) {
    const { timer = systemTimer, readBack = false, keepRam = false } = options;
    this.#panel = panel;
    this.#port = port;
    this.#timer = timer;
    this.#readBack = readBack;
    this.#keepRam = keepRam;
  }

  /** Whether a partial refresh could run now. */
  get canPartial(): boolean {
    if (this.#panel.partialNeedsRest) return this.#state === "resting";
    return this.#panel.refreshes.includes("partial");
  }

  /** Puts a frame on the screen. Returns the kind that ran: `full` if the one asked for cannot. */
  async refresh(frame: Frame, { kind, previous }: RefreshOptions): Promise<RefreshKind> {
    this.#assertFits(frame);
    if (previous) this.#assertFits(previous);
    const { waveforms, settle, remember } = this.#panel;
    return await this.#job("refresh", { frame, previous }, async (runner) => {
      const chosen = this.#canRun(kind, previous) ? kind : "full";
      const { wake = this.#panel.wake, steps } = waveforms[chosen] ?? waveforms.full;
      const needsKeptRam = chosen === "partial" && this.#state === "resting";
      runner.prepare(steps);
      if (!needsKeptRam) await this.#reset();
      await this.#checkIdleLevel(runner);
      await runner.run([wake, steps], chosen);
      if (this.#keepRam && remember) {
        await runner.run([remember, settle]);
        this.#state = "resting";
      } else {
        await runner.run(settle);
        await this.#enterDeepSleep(runner);
      }
      return chosen;
    });
  }

  /** Reads the panel's own sensor, in whole degrees Celsius. */
  async readTemperature(): Promise<number> {
    const action = "read the temperature of";
    const sensor = this.#panel.readable && this.#panel.family.sensor;
    if (!sensor) throw this.#failure(action, "its controller cannot be read");
    if (!this.#readBack) throw this.#failure(action, "wiring.read_back is off");
    return await this.#visit(action, async (runner) => {
      // A dead SDA line would pass for 0 or -1 °C, so a known value is read first.
      const status = await runner.read(sensor.status.command);
      if ((status & sensor.status.mask) !== sensor.status.idle) {
        throw new PanelError(
          `its status reads as 0x${status.toString(16).padStart(2, "0")}; check that the ` +
            "adapter lets the panel drive SDA, or turn wiring.read_back off",
        );
      }
      await runner.run(sensor.prepare);
      return Int8Array.of(await runner.read(sensor.command, sensor.measures))[0]!;
    });
  }

  /** Resets the panel, sees that BUSY answers, and puts it to sleep. The screen is left alone. */
  probe(): Promise<void> {
    return this.#visit("reach", () => Promise.resolve());
  }

  /** Puts the panel into deep sleep, unless it is there. */
  sleep(): Promise<void> {
    return this.#enqueue(() => this.#sleep());
  }

  /** Puts the panel to sleep, switches it off and releases the port. */
  close(): Promise<void> {
    return this.#enqueue(async () => {
      if (this.#state === "closed") return;
      try {
        await this.#sleep();
        await this.#powerOff();
      } finally {
        this.#state = "closed";
        this.#port.close();
      }
    });
  }

  #canRun(kind: RefreshKind, previous: Frame | undefined): boolean {
    if (kind !== "partial") return this.#panel.refreshes.includes(kind);
    return this.canPartial && (previous !== undefined || this.#panel.partialNeedsRest);
  }

  #assertFits({ width, height, pixels }: Frame): void {
    const panel = this.#panel;
    if (width === panel.width && height === panel.height && pixels.length === width * height) {
      return;
    }
    throw new RangeError(
      `Cannot refresh panel "${panel.id}", which is ${panel.width}x${panel.height}: ` +
        `the frame is ${width}x${height} with ${pixels.length} pixels`,
    );
  }

  #enqueue<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }

  #job<T>(action: string, pictures: Pictures, work: (runner: Runner) => Promise<T>): Promise<T> {
    return this.#enqueue(async () => {
      if (this.#state === "closed") throw this.#failure(action, "it has been closed");
      const runner = new Runner(this.#panel, this.#port, this.#timer, pictures);
      try {
        const result = await work(runner);
        this.#hasWorked = true;
        return result;
      } catch (error) {
        // The first error is the one that says what is wrong.
        await this.#forceSleep(runner.hasSent).catch(() => {});
        throw this.#failure(action, error, runner.driven);
      }
    });
  }

  /** A job that wakes the panel without drawing on it. */
  #visit<T>(action: string, work: (runner: Runner) => Promise<T>): Promise<T> {
    const { family: { powerOn }, wake, settle } = this.#panel;
    return this.#job(action, {}, async (runner) => {
      await this.#reset();
      await this.#checkIdleLevel(runner);
      await runner.run(wake);
      // BUSY answers a power-off only if the voltages were on.
      if (powerOn !== undefined && !commandsOf(wake).includes(powerOn)) {
        await runner.run(`${Uint8Array.of(powerOn).toHex()}!`);
      }
      const result = await work(runner);
      await runner.run(settle);
      await this.#enterDeepSleep(runner);
      return result;
    });
  }

  #failure(action: string, cause: unknown, driven = false): PanelError {
    const reason = cause instanceof Error ? cause.message : String(cause);
    const message = `Cannot ${action} panel "${this.#panel.id}": ${reason}`;
    return new PanelError(message, cause instanceof Error ? { cause, driven } : { driven });
  }

  async #checkIdleLevel(runner: Runner): Promise<void> {
    await runner.checkIdleLevel();
    if (this.#hasWorked) return;
    await this.#timer.sleep(SECOND_LOOK_MS);
    await runner.checkIdleLevel();
  }

  // BUSY may be active throughout deep sleep, so there is nothing to wait for before the pulse.
  async #reset(): Promise<void> {
    const { beforeMs, lowMs, afterMs, pulses = 1 } = this.#panel.reset;
    this.#state = "unknown";
    if (!this.#isPowered) {
      this.#port.setPower(true);
      this.#isPowered = true;
      await this.#timer.sleep(beforeMs);
    }
    for (let pulse = 0; pulse < pulses; pulse++) {
      await this.#port.pulseReset(lowMs);
      await this.#timer.sleep(afterMs);
    }
  }

  async #enterDeepSleep(runner = new Runner(this.#panel, this.#port, this.#timer)): Promise<void> {
    await runner.run(this.#panel.sleep);
    this.#state = "asleep";
    this.#fellAsleepAt = this.#timer.elapsed();
  }

  async #sleep(): Promise<void> {
    if (this.#state === "asleep" || this.#state === "closed") return;
    try {
      await this.#forceSleep();
    } catch (error) {
      throw this.#failure("switch off", error);
    }
  }

  /** Reaches deep sleep from any state: a reset stops all work and drops the drive voltages. */
  async #forceSleep(wasIdle = false): Promise<void> {
    let isSafe = false;
    try {
      await this.#reset();
      if (!this.#hasWorked) await this.#timer.sleep(SECOND_LOOK_MS);
      const isIdle = await this.#port.busyFell(RESCUE_IDLE_MS, this.#panel.family.busyLevel);
      // If BUSY was ever right, only its wire may be at fault. If not, so may the family.
      if (isIdle || wasIdle || this.#hasWorked) await this.#enterDeepSleep();
      isSafe = isIdle;
    } finally {
      if (!isSafe) await this.#powerOff();
    }
  }

  async #powerOff(): Promise<void> {
    const { powerOffPauseMs } = this.#panel.board;
    const remainingMs = this.#fellAsleepAt + powerOffPauseMs - this.#timer.elapsed();
    if (remainingMs > 0) await this.#timer.sleep(remainingMs);
    this.#isPowered = false;
    this.#port.setPower(false);
  }
}

import { readKernelFileAsync } from "../../drivers/linux/kernel_file.ts";
import { messageOf } from "../../schemas/problem.ts";
import { decodeText } from "../../schemas/text_encoding.ts";
import { MINUTE, SECOND } from "../../schemas/time.ts";
import type { Delivery } from "../bus/bus.ts";
import { type Climate, isOutOfRange, judge } from "./schedule/climate.ts";
import type { Screen } from "./screen.ts";
import { parseReading, parseSensorFile } from "./reading.ts";
import type { SignContext } from "./context.ts";

/** How often each source is read, and how often while it holds refreshes back. */
const POLLS = {
  file: { usual: MINUTE, outOfRange: 5 * SECOND },
  panel: { usual: 15 * MINUTE, outOfRange: MINUTE },
} as const;
/** A refresh goes by a reading no older than this. */
const FRESH_MS = 2 * SECOND;

/** The temperature, from whichever source is configured. */
export class Thermometer {
  readonly #sign: SignContext;
  readonly #screen: Screen;
  #climate: Climate;
  #readAt = -Infinity;
  #triedAt = -Infinity;
  #problem: string | undefined;

  constructor(sign: SignContext, screen: Screen) {
    this.#sign = sign;
    this.#screen = screen;
    const state = sign.config.temperature.source === "none" ? "none" : "missing";
    this.#climate = { state, celsius: null };
  }

  get climate(): Climate {
    const isStale = this.#sign.clock.elapsed() >= this.staleAt;
    return isStale ? { state: "stale", celsius: null } : this.#climate;
  }

  /** When, since boot, the present reading no longer counts. */
  get staleAt(): number {
    const { max_age } = this.#sign.config.temperature;
    return this.#climate.celsius === null ? Infinity : this.#readAt + max_age;
  }

  /** Why the last reading failed, if it did. */
  get warnings(): string[] {
    return this.#problem === undefined ? [] : [this.#problem];
  }

  /** Returns when, since boot, {@linkcode Thermometer.poll} is next due. */
  pollAt({ isBeforeRefresh }: { isBeforeRefresh: boolean }): number {
    const { source, max_age } = this.#sign.config.temperature;
    if (source !== "file" && source !== "panel") return Infinity;
    const interval = POLLS[source][isOutOfRange(this.#climate) ? "outOfRange" : "usual"];
    return this.#triedAt + (isBeforeRefresh ? FRESH_MS : Math.min(interval, max_age / 2));
  }

  /** Takes the reading that a refresh needs, where the source can be asked for one. */
  async freshen(): Promise<void> {
    if (this.pollAt({ isBeforeRefresh: true }) <= this.#sign.clock.elapsed()) await this.poll();
  }

  /** Reads the file or the panel. */
  async poll(): Promise<void> {
    const { source, path = "" } = this.#sign.config.temperature;
    try {
      this.#take(source === "file" ? await readSensor(path) : await this.#screen.readTemperature());
    } catch (error) {
      this.#miss(error);
    }
    this.#triedAt = this.#sign.clock.elapsed();
  }

  /** Takes what was published to the temperature's topic. */
  hear({ payload, retained }: Delivery): void {
    try {
      const celsius = parseReading(decodeText(payload));
      // Each connection replays the last reading, which must not keep a dead sensor's fresh.
      if (!retained || celsius !== this.#climate.celsius) this.#take(celsius);
    } catch (error) {
      this.#miss(error);
    }
  }

  #take(celsius: number): void {
    const { panel, clock, log } = this.#sign;
    const before = this.climate;
    this.#climate = judge(celsius, panel.operatingCelsius, before);
    this.#readAt = clock.elapsed();
    this.#problem = undefined;
    if (isOutOfRange(this.#climate) === isOutOfRange(before)) return;
    if (isOutOfRange(before)) log.info(`At ${celsius} °C the panel can be refreshed again`);
    else log.warn(`At ${celsius} °C the panel is outside its range, so refreshes wait`);
  }

  /** The last good reading stands until it is stale: one bad one must not lift a hold. */
  #miss(error: unknown): void {
    const problem = `No temperature: ${messageOf(error)}`;
    if (this.#problem === undefined) this.#sign.log.warn(problem);
    this.#problem = problem;
  }
}

async function readSensor(path: string): Promise<number> {
  return parseSensorFile(await readKernelFileAsync(path), path);
}

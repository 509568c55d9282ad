import { type Bus, type Connection, type Delivery, RefusalError } from "../../../agent/bus/bus.ts";
import { idOfPayload } from "../../../schemas/payload_id.ts";
import type { Result, Status } from "../../../schemas/reports.ts";
import { Topics } from "../../../schemas/topics.ts";

const topics = new Topics();

/** A healthy 2.9" sign's status, with changes. */
export function statusOf(changes: Partial<Status> = {}): Status {
  return {
    state: "blank",
    panel: "waveshare-2in9b-v4",
    width: 296,
    height: 128,
    colors: ["white", "black", "red"],
    groups: [],
    time_zone: "UTC",
    showing: null,
    slots: [],
    last_full_refresh: null,
    next_full_refresh: null,
    temperature: null,
    temperature_state: "none",
    refreshes: { full: 0, fast: 0, partial: 0 },
    fault: null,
    warnings: [],
    version: "0.1.0",
    ...changes,
  };
}

/** Returns a sign's results for a delivery, each as changes to the obliging one. */
export type Behaviour = (sign: string, delivery: Delivery) => Partial<Result>[];

/** Any number of signs on one connection. They answer at once and draw nothing. */
export class StandIns implements AsyncDisposable {
  readonly heard: Delivery[] = [];
  behaviour: Behaviour = () => [{}];
  readonly #statuses: Map<string, Status>;
  readonly #connection: Connection;
  readonly #ready = Promise.withResolvers<void>();

  static async start(bus: Bus, signs: Record<string, Partial<Status>>): Promise<StandIns> {
    const standIns = new StandIns(bus, signs);
    await standIns.#ready.promise;
    return standIns;
  }

  private constructor(bus: Bus, signs: Record<string, Partial<Status>>) {
    this.#statuses = new Map(Object.entries(signs).map(([id, changes]) => [id, statusOf(changes)]));
    this.#connection = bus.connect({
      clientId: `stand-ins-${crypto.randomUUID()}`,
      persistent: false,
      onConnect: () => void this.#announce().then(this.#ready.resolve, () => {}),
      onDisconnect: () => {},
      onMessage: (delivery) => this.#answer(delivery),
    });
  }

  async leave(sign: string): Promise<void> {
    this.#statuses.delete(sign);
    await this.#connection.publish(topics.report(sign, "online"), "offline", { retain: true });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#connection.close();
  }

  async #announce(): Promise<void> {
    // As a sign does, they try a refused subscription again.
    for (let filters = ["placard/+/+/show/#", "placard/+/+/command"]; filters.length > 0;) {
      filters = await this.#connection.subscribe(filters).then(() => [], (error) => {
        if (error instanceof RefusalError) return [...error.topics];
        throw error;
      });
    }
    const retain = { retain: true };
    await Promise.all([...this.#statuses].flatMap(([id, status]) => [
      this.#connection.publish(topics.report(id, "status"), JSON.stringify(status), retain),
      this.#connection.publish(topics.report(id, "online"), "online", retain),
    ]));
  }

  #answer(delivery: Delivery): void {
    const { topic, payload } = delivery;
    const { scope, name, kind } = topics.parse(topic)!;
    this.heard.push(delivery);
    const isMember = (id: string) =>
      name === "all" || this.#statuses.get(id)!.groups.includes(name);
    const signs = scope === "sign" ? [name] : [...this.#statuses.keys()].filter(isMember);
    const outcome = kind === "command" ? "done" : payload.length === 0 ? "cleared" : "shown";
    const obliging = { id: idOfPayload(payload), topic, outcome, at: new Date().toISOString() };
    for (const sign of signs.filter((id) => this.#statuses.has(id))) {
      for (const changes of this.behaviour(sign, delivery)) {
        const result = JSON.stringify({ ...obliging, ...changes });
        this.#connection.publish(topics.report(sign, "result"), result).catch(() => {});
      }
    }
  }
}

/** Resolves once a condition holds. */
export async function until(condition: () => unknown, timeoutMs = 60_000): Promise<void> {
  const deadline = performance.now() + timeoutMs;
  while (!condition()) {
    if (performance.now() > deadline) throw new Error(`Never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}

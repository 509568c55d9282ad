import { join } from "node:path";
import { MINUTE } from "../../schemas/time.ts";
import { mqttBus } from "../bus/mqtt.ts";
import { requirePanel } from "../config/hardware.ts";
import { withDeadline } from "../system/deadline.ts";
import { replaceFile } from "../system/files.ts";
import { Fleet } from "../fleet/mod.ts";
import { encodePng } from "../render/png.ts";
import { startBroker } from "./broker.ts";
import { type Feeds, startFeeds } from "./feeds.ts";
import { DEMO_SIGNS } from "./signs.ts";
import { startSimulatedSign } from "./simulated_sign.ts";

const MQTT_PORT = 1883;
const REFRESH_MS = 300;

/** A broker, a controller, data for the templates, and the simulated signs. */
export interface Demo extends AsyncDisposable {
  readonly brokerUrl: string;
  readonly fleet: Fleet;
  readonly feeds: Feeds;
  /** Serves the console, on its usual port if that is free, and resolves to its address. */
  openConsole(): Promise<string>;
}

/** Starts it all, and resolves once every sign is online. Each screen is kept in `folder`. */
export async function startDemo(folder: string): Promise<Demo> {
  await using starting = new AsyncDisposableStack();
  const broker = starting.adopt(await startBroker(MQTT_PORT), (broker) => broker.close());
  const bus = mqttBus({ url: broker.url });
  const fleet = starting.use(await Fleet.connect({ broker: bus, screens: true }));
  const feeds = starting.use(startFeeds(bus));
  const signs = await Promise.all(DEMO_SIGNS.map(({ id }) =>
    startSimulatedSign({
      config: {
        id,
        panel: id,
        groups: [requirePanel(id).width > 400 ? "boards" : "labels"],
        // Simulated ink does not wear, and a visitor should not wait three minutes.
        care: { min_interval: "0s" },
        data: { allow: [feeds.origin] },
      },
      bus,
      refreshMs: REFRESH_MS,
      inMemory: true,
      onGlass: (glass) => replaceFile(join(folder, `${id}.png`), encodePng(glass)),
    })
  ));
  starting.defer(async () => void await Promise.all(signs.map((sign) => sign.stop())));
  await withDeadline(untilAllReport(fleet), MINUTE, "start the signs");

  const running = starting.move();
  return {
    brokerUrl: broker.url,
    fleet,
    feeds,
    async openConsole(): Promise<string> {
      const { startConsole } = await import("../fleet/console/server.ts");
      const options = { fleet, allow: [feeds.origin], receipts: join(folder, "receipts") };
      const server = await startConsole(options).catch(() => startConsole({ ...options, port: 0 }));
      return running.adopt(server, (server) => server.close()).url;
    },
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}

async function untilAllReport(fleet: Fleet): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const check = (): void => {
    if (DEMO_SIGNS.every(({ id }) => fleet.signs.get(id)?.status?.last_full_refresh)) resolve();
  };
  const stopListening = fleet.on("change", check);
  check();
  await promise;
  stopListening();
}

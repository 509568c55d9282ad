import { samplesAt } from "../../examples/live/samples.ts";
import type { Example } from "../../examples/mod.ts";
import { SECOND } from "../../schemas/time.ts";
import type { Bus } from "../bus/bus.ts";

const READING_EVERY_MS = 20 * SECOND;
const SENSORS = ["inside", "outside"];

/** Made-up data for the live examples: sensors on the broker, and the rest on a loopback server. */
export interface Feeds extends AsyncDisposable {
  readonly origin: string;
  /** Returns an example with its sources pointed at these feeds. */
  adapt(example: Example): Promise<string>;
}

const topicOf = (name: string): string => `placard/data/${name}`;

export function startFeeds(bus: Bus): Feeds {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const name = new URL(url).pathname.slice(1);
    const samples = samplesAt(Date.now());
    return Object.hasOwn(samples, name)
      ? new Response(samples[name])
      : new Response(null, { status: 404 });
  });
  const origin = `http://127.0.0.1:${server.addr.port}`;
  const publish = (): void => {
    const samples = samplesAt(Date.now());
    // If this fails, the next reading follows soon.
    for (const name of SENSORS) {
      connection.publish(topicOf(name), samples[name]!, { retain: true }).catch(() => {});
    }
  };
  const connection = bus.connect({
    ...{ clientId: "placard-demo-sensors", persistent: false, onConnect: publish },
    onDisconnect() {},
    onMessage() {},
  });
  const timer = setInterval(publish, READING_EVERY_MS);
  return {
    origin,
    async adapt({ file }): Promise<string> {
      const message = JSON.parse(await Deno.readTextFile(file));
      for (const [name, source] of Object.entries<Record<string, string>>(message.data)) {
        if (source.url) source.url = `${origin}/${name}`;
        if (source.topic) source.topic = topicOf(name);
      }
      return JSON.stringify(message, null, 2);
    },
    async [Symbol.asyncDispose](): Promise<void> {
      clearInterval(timer);
      await Promise.all([connection.close(), server.shutdown()]);
    },
  };
}

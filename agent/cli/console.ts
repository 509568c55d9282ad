import { decodeText } from "../../schemas/text_encoding.ts";
import { brokerOptions } from "../config/broker.ts";
import { loadMqttConfig } from "../config/load.ts";
import { checkExposure } from "../fleet/console/guard.ts";
import { DEFAULT_HOST, DEFAULT_PORT, startConsole } from "../fleet/console/server.ts";
import { Fleet } from "../fleet/mod.ts";
import type { Log } from "../system/log.ts";
import { UsageError } from "../system/usage_error.ts";
import { type CliCommand, defineCommand, wholeNumber } from "./command.ts";
import { BROKER_FLAGS } from "./flags.ts";
import { originsFlag } from "./fleet_support.ts";
import { usableReceiptsFolder } from "./rollout_undo.ts";
import { print, readInput, stderrLog, untilStopped } from "./terminal.ts";

const HIGHEST_PORT = 65_535;
const LARGEST_TOKEN_BYTES = 1024;
const SHORTEST_SAFE_TOKEN = 16;

export const command: CliCommand = defineCommand({
  usage: "[--broker URL] [--host ADDRESS] [--port N]",
  flags: {
    "host": {
      value: "ADDRESS",
      help: `Where to listen; any but loopback needs a token. Default: ${DEFAULT_HOST}`,
    },
    "port": { value: "N", help: `The port; 0 picks a free one. Default: ${DEFAULT_PORT}` },
    "token-file": { value: "FILE", help: "Holds the page's token; or set PLACARD_CONSOLE_TOKEN" },
    "allow": {
      value: "ORIGINS",
      help: "Origins that previews may fetch calendars, data and images from, between commas",
    },
    ...BROKER_FLAGS,
  },
  examples: [
    "placard console --broker mqtt://broker.local",
    "placard console --host 0.0.0.0 --token-file console.token",
    "placard console --allow https://calendar.google.com",
  ],
  async run(flags): Promise<number> {
    const log = stderrLog();
    const hostname = flags.host ?? DEFAULT_HOST;
    const port = wholeNumber(flags.port ?? String(DEFAULT_PORT), "--port", 0, HIGHEST_PORT);
    const token = await readToken(flags["token-file"]);
    checkExposure(hostname, token);
    if (token !== undefined && token.length < SHORTEST_SAFE_TOKEN) {
      log.warn(`A token of fewer than ${SHORTEST_SAFE_TOKEN} characters can be guessed`);
    }
    const allow = originsFlag(flags.allow);
    const mqtt = loadMqttConfig(flags, { warn: log.warn });
    const broker = brokerOptions(mqtt);

    const stopped = untilStopped();
    await using fleet = new Fleet({
      broker,
      prefix: mqtt.prefix,
      clientId: mqtt.client_id,
      screens: true,
    });
    logConnection(fleet, log);
    const receipts = usableReceiptsFolder();
    const server = await startConsole({ fleet, hostname, port, token, allow, receipts });
    print(`The console is at ${server.url}`);
    await stopped;
    await server.close();
    return 0;
  },
});

async function readToken(file: string | undefined): Promise<string | undefined> {
  if (file === undefined) return Deno.env.get("PLACARD_CONSOLE_TOKEN")?.trim() || undefined;
  const bytes = await readInput(file, LARGEST_TOKEN_BYTES);
  if (bytes.length > LARGEST_TOKEN_BYTES) {
    throw new UsageError(`--token-file: ${file} is over the limit of ${LARGEST_TOKEN_BYTES} bytes`);
  }
  const token = decodeText(bytes).trim();
  if (token === "") throw new UsageError(`--token-file: ${file} is empty`);
  return token;
}

/** Logs each change once, however many attempts fail in the same way. */
function logConnection(fleet: Fleet, log: Log): void {
  let lastError: string | undefined;
  fleet.on("connection", ({ connected, error }) => {
    if (connected) {
      log.info("Connected to the broker");
      void fleet.listingProblem().then((problem) => problem && log.warn(problem));
    } else if (error !== undefined && error !== lastError) log.warn(error);
    lastError = error;
  });
}

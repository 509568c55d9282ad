import { join } from "node:path";
import { folderIn, freePort, LOOPBACK, type Server, startServer } from "./server.ts";

const PROGRAM = Deno.env.get("PLACARD_MOSQUITTO") ?? "/usr/sbin/mosquitto";

export interface MosquittoOptions {
  /** Lines that follow the listener's. Anyone may connect unless they set `allow_anonymous`. */
  readonly lines?: readonly string[];
  /** Whether retained messages and sessions outlive a `stop`. */
  readonly persistence?: boolean;
  /** A whole configuration in place of the usual one. It must log to stderr. */
  readonly config?: (port: number, folder: string) => string;
}

/** Debian's Mosquitto on a loopback port that stays the same through restarts. */
export interface Mosquitto extends AsyncDisposable {
  readonly url: string;
  readonly port: number;
  /** Holds its configuration and its database, and is removed on disposal. */
  readonly folder: string;
  pid(): number;
  /** All that it has logged. */
  log(): string;
  /** Ends it with SIGTERM, on which it publishes the wills and saves its database. */
  stop(): Promise<void>;
  /** Ends it with SIGKILL, as a power cut would. */
  kill(): Promise<void>;
  /** Starts it again after `stop` or `kill`. */
  start(): Promise<void>;
  restart(): Promise<void>;
}

/** Starts a broker, and resolves once it listens. */
export async function startMosquitto(options: MosquittoOptions = {}): Promise<Mosquitto> {
  await using stack = new AsyncDisposableStack();
  const port = freePort();
  const folder = folderIn(stack, "placard-mosquitto-");
  const file = join(folder, "mosquitto.conf");
  const config = options.config?.(port, folder) ?? usualConfig(port, folder, options);
  // Started by root, it would become a user who cannot read the test's files.
  Deno.writeTextFileSync(file, `${config}\nuser root\n`);

  const runs: Server[] = [];
  const start = async (): Promise<void> => {
    runs.push(startServer(PROGRAM, { args: ["-c", file] }));
    await runs.at(-1)!.logged(/ running\n/);
  };
  const end = (signal: Deno.Signal): Promise<void> => runs.at(-1)!.end(signal);
  stack.defer(async () => void await Promise.all(runs.map((run) => run.end("SIGKILL"))));
  await start();
  const owned = stack.move();
  return {
    url: `mqtt://${LOOPBACK}:${port}`,
    port,
    folder,
    pid: () => runs.at(-1)!.pid,
    log: () => runs.map((run) => run.log()).join(""),
    stop: () => end("SIGTERM"),
    kill: () => end("SIGKILL"),
    start,
    restart: () => end("SIGTERM").then(start),
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}

function usualConfig(port: number, folder: string, options: MosquittoOptions): string {
  const { lines = [], persistence = false } = options;
  const setsAccess = lines.some((line) => line.startsWith("allow_anonymous"));
  return [
    "log_dest stderr",
    "set_tcp_nodelay true",
    `persistence ${persistence}`,
    `persistence_location ${folder}/`,
    `listener ${port} ${LOOPBACK}`,
    ...setsAccess ? [] : ["allow_anonymous true"],
    ...lines,
  ].join("\n");
}

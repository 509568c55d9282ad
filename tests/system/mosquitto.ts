import { join } from "node:path";
import { withDeadline } from "../../agent/system/deadline.ts";

const PROGRAM = "/usr/sbin/mosquitto";
const LOOPBACK = "127.0.0.1";
const PATIENCE_MS = 30_000;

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

/** Returns a loopback port that nothing listens on. */
export function freePort(): number {
  using listener = Deno.listen({ hostname: LOOPBACK, port: 0 });
  return listener.addr.port;
}

/** Starts a broker, and resolves once it listens. */
export async function startMosquitto(options: MosquittoOptions = {}): Promise<Mosquitto> {
  const port = freePort();
  const folder = Deno.makeTempDirSync({ prefix: "placard-mosquitto-" });
  const file = join(folder, "mosquitto.conf");
  const config = options.config?.(port, folder) ?? usualConfig(port, folder, options);
  // Started by root, it would become a user who cannot read the test's files.
  Deno.writeTextFileSync(file, `${config}\nuser root\n`);

  let log = "";
  let running: { child: Deno.ChildProcess; ended: Promise<unknown> } | undefined;

  async function start(): Promise<void> {
    if (running) throw new Error("Cannot start Mosquitto: it is running");
    const child = new Deno.Command(PROGRAM, { args: ["-c", file], stdout: "null", stderr: "piped" })
      .spawn();
    const listening = Promise.withResolvers<void>();
    const readLog = async (): Promise<void> => {
      for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
        const tail = log.slice(-" running".length);
        log += text;
        if (`${tail}${text}`.includes(" running\n")) listening.resolve();
      }
      listening.reject(new Error(`Mosquitto ended:\n${log}`));
    };
    running = { child, ended: Promise.all([readLog(), child.status]) };
    await withDeadline(listening.promise, PATIENCE_MS, "start Mosquitto");
  }

  async function end(signal: Deno.Signal): Promise<void> {
    if (!running) return;
    const { child, ended } = running;
    running = undefined;
    try {
      child.kill(signal);
    } catch {
      // It has ended by itself.
    }
    await withDeadline(ended, PATIENCE_MS, "stop Mosquitto");
  }

  async function dispose(): Promise<void> {
    await end("SIGKILL");
    Deno.removeSync(folder, { recursive: true });
  }

  try {
    await start();
  } catch (error) {
    await dispose();
    throw error;
  }
  return {
    url: `mqtt://${LOOPBACK}:${port}`,
    port,
    folder,
    pid: () => running!.child.pid,
    log: () => log,
    stop: () => end("SIGTERM"),
    kill: () => end("SIGKILL"),
    start,
    restart: () => end("SIGTERM").then(start),
    [Symbol.asyncDispose]: dispose,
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

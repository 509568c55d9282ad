import { EventEmitter, once } from "node:events";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { stringify } from "smol-toml";
import { mqttBus } from "../agent/bus/mqtt.ts";
import { decodePng } from "../agent/render/png.ts";
import { render } from "../agent/render/render.ts";
import { findPanel } from "../drivers/mod.ts";
import { scratchFolder } from "../tools/package/files.ts";
import { childrenOf, memoryOf, peakOf } from "./process_memory.ts";
import { assertSameFrame } from "./drivers/support.ts";

export const MAIN = fileURLToPath(new URL("../agent/main.ts", import.meta.url));
export const OWN = "placard/sign/door";
const PATIENCE_MS = 90_000;
const decoder = new TextDecoder();

/** Keeps the receipts of rollouts out of the home folder. */
const state = scratchFolder();
addEventListener("unload", () => state[Symbol.dispose]());

/** Runs `placard` to its end, in the checkout. */
export async function placard(...args) {
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", MAIN, ...args],
    cwd: new URL("..", import.meta.url),
    env: { XDG_STATE_HOME: state.path },
    signal: AbortSignal.timeout(PATIENCE_MS),
  }).output();
  return { code, out: decoder.decode(stdout), err: decoder.decode(stderr) };
}

/** Something that a test waits on. */
class Changing extends EventEmitter {
  /** Resolves to the first truthy value of `read`. */
  async until(read, patienceMs = PATIENCE_MS) {
    const signal = AbortSignal.timeout(patienceMs);
    while (!read()) {
      await once(this, "change", { signal }).catch(() => {
        throw new Error(`Still false: ${read}\n${this.describe()}`);
      });
    }
    return read();
  }
}

/** `placard run --simulate` for the sign `door`, with a folder that outlives its restarts. */
export class SignProcess extends Changing {
  readonly folder = scratchFolder();
  readonly config = join(this.folder.path, "placard.toml");
  readonly screenFile = join(this.folder.path, "screen.png");
  readonly flags = ["--config", this.config, "--simulate", this.screenFile];
  readonly settings;
  log = "";
  child;
  #ended;

  constructor(url, settings = {}) {
    super();
    this.settings = {
      id: "door",
      panel: "waveshare-1in54-v2",
      state_dir: join(this.folder.path, "state"),
      ...settings,
      mqtt: { url, ...settings.mqtt },
    };
    Deno.writeTextFileSync(this.config, stringify(this.settings));
  }

  /** `runner` is the command line up to the entry point. */
  start(runner = [Deno.execPath(), "run", "-A"], main = MAIN) {
    const [program, ...args] = [...runner, main, "run", ...this.flags];
    const child = this.child = new Deno.Command(program, { args, stderr: "piped" }).spawn();
    this.log = "";
    this.#ended = (async () => {
      for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
        this.log += text;
        this.emit("change");
      }
      const status = await child.status;
      this.child = undefined;
      this.emit("change");
      return status;
    })();
    return this;
  }

  /** Resolves to how it ended. */
  async stop(signal = "SIGTERM") {
    try {
      this.child?.kill(signal);
    } catch {
      // It has just ended by itself.
    }
    await this.until(() => !this.child);
    return await this.#ended;
  }

  get glass() {
    return decodePng(Deno.readFileSync(this.screenFile));
  }

  async assertShows(content) {
    assertSameFrame(this.glass, (await render(content, findPanel(this.settings.panel))).frame);
  }

  /** Adds up a field of the kernel's account of memory, such as `VmHWM`, over all its processes. */
  memory(field) {
    return [this.child.pid, ...this.children].reduce((sum, pid) => sum + memoryOf(pid, field), 0);
  }

  /** The most that its processes can have held together. */
  get peakBytes() {
    return peakOf(this.child.pid, this.children);
  }

  /** The ids of its child processes. */
  get children() {
    return childrenOf(this.child.pid);
  }

  describe() {
    return this.log.slice(-2000);
  }

  async [Symbol.asyncDispose]() {
    await this.stop("SIGKILL");
    this.folder[Symbol.dispose]();
  }
}

/** A client that publishes to the sign `door`, and keeps what it reports. */
export class Watcher extends Changing {
  readonly results = [];
  status;
  online;
  /** How many times it has connected and subscribed. */
  connections = 0;
  readonly #connection;

  static async connect(options) {
    const watcher = new Watcher(typeof options === "string" ? { url: options } : options);
    await watcher.until(() => watcher.connections);
    return watcher;
  }

  constructor(options) {
    super();
    const reports = ["result", "status", "online"].map((report) => `${OWN}/${report}`);
    this.#connection = mqttBus(options).connect({
      clientId: "watcher",
      persistent: true,
      onConnect: async () => {
        await this.#connection.subscribe(reports).then(() => this.connections++, () => {});
        this.emit("change");
      },
      onDisconnect: () => this.status = this.online = undefined,
      onMessage: ({ topic, payload }) => {
        const text = decoder.decode(payload);
        if (topic === reports[0]) this.results.push(JSON.parse(text));
        else if (topic === reports[1]) this.status = JSON.parse(text);
        else this.online = text;
        this.emit("change");
      },
    });
  }

  publish(message, { topic = `${OWN}/show`, retain = true } = {}) {
    const isRaw = typeof message === "string" || message instanceof Uint8Array;
    return this.#connection.publish(topic, isRaw ? message : JSON.stringify(message), { retain });
  }

  /** Resolves to the latest result for an id, once it has this outcome. */
  outcome(id, outcome) {
    return this.until(() =>
      this.results.findLast((one) => one.id === id && one.outcome === outcome)
    );
  }

  /** Publishes, and resolves to the next result on that topic that is not `superseded`. */
  async send(message, { topic = `${OWN}/show`, retain = true } = {}) {
    const seen = this.results.length;
    await this.publish(message, { topic, retain });
    return await this.until(() =>
      this.results.slice(seen).find((one) => one.topic === topic && one.outcome !== "superseded")
    );
  }

  /** Resolves once a new sign has made its screen white. */
  ready() {
    return this.until(() => this.online === "online" && this.status?.last_full_refresh);
  }

  describe() {
    return JSON.stringify([this.online, this.status, this.results.slice(-5)]);
  }

  [Symbol.asyncDispose]() {
    return this.#connection.close();
  }
}

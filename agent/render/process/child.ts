import { fileURLToPath } from "node:url";
import { readKernelFile } from "../../../drivers/linux/kernel_file.ts";
import { encodeMessage, MessageReader } from "./channel.ts";
import type { Fetched, Job, Reply } from "./protocol.ts";

/** The process gets none of its parent's secrets: only where the caches are. */
const INHERITED = ["HOME", "XDG_CACHE_HOME", "DENO_DIR"];
/** The runtime copies what it writes, so a large payload goes in parts. */
const WRITE_BYTES = 256 * 1024;
const KEPT_COMPLAINT = 2000;

function pathOf(relative: string): string {
  return fileURLToPath(new URL(relative, import.meta.url));
}

/**
 * Returns its parent's V8 flags. The two share a cache of compiled code, which each would write anew
 * for other flags. Where there is no /proc to watch its memory by, V8 gets the limit.
 */
function v8Flags(heapMegabytes: number): string[] {
  try {
    return readKernelFile("/proc/self/cmdline").split("\0").filter((word) =>
      word.startsWith("--v8-flags=")
    );
  } catch {
    return [`--v8-flags=--max-old-space-size=${heapMegabytes}`];
  }
}

/** One drawing process. Its scripts may not write, connect or run anything. */
export class Child {
  readonly #process: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #replies: MessageReader<Reply>;
  /** Resolves once it has ended, with the start of what it wrote to stderr. */
  readonly ended: Promise<Deno.CommandStatus & { complaint: string }>;

  /** Settles once it has loaded its own code, or has ended. */
  readonly started: Promise<unknown>;

  constructor(heapMegabytes: number) {
    const inherited = Object.entries(Deno.env.toObject()).filter(([name]) =>
      INHERITED.includes(name)
    );
    this.#process = new Deno.Command(Deno.execPath(), {
      args: [
        ...["run", "--quiet", "--no-prompt", "--no-lock", "--cached-only"],
        ...[
          "--node-modules-dir=manual",
          "--allow-read",
          "--allow-ffi",
          "--allow-env",
          "--allow-sys",
        ],
        ...v8Flags(heapMegabytes),
        pathOf("main.ts"),
      ],
      cwd: pathOf("../../../"),
      clearEnv: true,
      // Liquid writes dates by way of the local zone, and errs around that zone's clock changes.
      env: {
        ...Object.fromEntries(inherited),
        TZ: "UTC",
        DENO_NO_UPDATE_CHECK: "1",
        NO_COLOR: "1",
      },
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    this.#input = this.#process.stdin.getWriter();
    this.#replies = new MessageReader(this.#process.stdout);
    this.started = this.#replies.next().catch(() => {});
    this.ended = this.#awaitEnd();
    // An idle one must not keep its parent alive. During a job, the deadline's timer does that.
    this.#process.unref();
  }

  /** The memory that it holds now, or 0 where that cannot be read. */
  get residentBytes(): number {
    try {
      const status = readKernelFile(`/proc/${this.#process.pid}/status`);
      return 1024 * Number(/VmRSS:\s*(\d+)/.exec(status)?.[1] ?? 0);
    } catch {
      return 0;
    }
  }

  /** Sends a message, and resolves to the reply. Rejects if the process ends first. */
  async ask(message: Job | Fetched): Promise<Reply> {
    for (const piece of encodeMessage(message)) {
      for (let at = 0; at < piece.length; at += WRITE_BYTES) {
        await this.#input.write(piece.subarray(at, at + WRITE_BYTES));
      }
    }
    return await this.#replies.next();
  }

  kill(): void {
    try {
      this.#process.kill("SIGKILL");
    } catch {
      // It has just ended by itself.
    }
  }

  async #awaitEnd(): Child["ended"] {
    const decoder = new TextDecoder();
    let complaint = "";
    for await (const bytes of this.#process.stderr) {
      complaint = (complaint + decoder.decode(bytes)).slice(0, KEPT_COMPLAINT);
    }
    const status = await this.#process.status;
    await Promise.allSettled([this.#input.abort(), this.#replies.close()]);
    return { ...status, complaint };
  }
}

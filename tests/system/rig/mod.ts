// The host's side of the rig. README.md beside this file has the details.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { formatParameter, type RigParameters } from "./parameters.ts";

const RUN = fileURLToPath(new URL("run", import.meta.url));
const PROJECT = fileURLToPath(new URL("../../..", import.meta.url));

/** Options of {@linkcode runInRig}. */
export interface RigOptions {
  libgpiod?: 1 | 2;
  /** Boot with systemd as process 1. */
  systemd?: boolean;
  parameters?: RigParameters;
  /** The largest transfer that spidev takes. */
  bufsiz?: number;
  /** Files to put in `$OUT` first, by name. */
  files?: Record<string, string | Uint8Array>;
  /** The deadline for the whole run. */
  seconds?: number;
}

/** What a run left behind. */
export interface RigRun {
  /** All that the command printed. */
  output: string;
  /** The text of a file that the command left in `$OUT`. `trace` is always there. */
  read(name: string): string;
}

/** Boots the rig and runs a Bash script in the project's folder. Throws if the script fails. */
export async function runInRig(script: string, options: RigOptions = {}): Promise<RigRun> {
  const { libgpiod = 1, systemd = false, files = {}, seconds = 900 } = options;
  const out = await Deno.makeTempDir({ prefix: "placard-rig-" });
  try {
    for (const [name, contents] of Object.entries(files)) {
      const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
      await Deno.writeFile(join(out, name), bytes);
    }
    // The guest runs this very Deno, however it was installed.
    const prelude = `set -eu\nPATH='${join(Deno.execPath(), "..")}':$PATH:/usr/sbin`;
    const { code, stdout, stderr } = await new Deno.Command(RUN, {
      args: [
        "--libgpiod",
        `${libgpiod}`,
        ...systemd ? ["--systemd"] : [],
        out,
        `${prelude}\n${script}`,
      ],
      cwd: PROJECT,
      env: { RIG_PARAMS: kernelArguments(options), RIG_SECONDS: `${seconds}` },
    }).output();
    const output = new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
    if (code !== 0) throw new Error(`The rig ended with status ${code}:\n${output}`);
    const left = await readFiles(out);
    return {
      output,
      read(name) {
        if (!left.has(name)) throw new Error(`The guest left no file "${name}":\n${output}`);
        return new TextDecoder().decode(left.get(name));
      },
    };
  } finally {
    await Deno.remove(out, { recursive: true });
  }
}

function kernelArguments({ parameters = {}, bufsiz }: RigOptions): string {
  const settings = Object.entries(parameters)
    .map(([name, value]) => `epdrig.${name}=${formatParameter(value)}`);
  if (bufsiz !== undefined) settings.push(`spidev.bufsiz=${bufsiz}`);
  return settings.join(" ");
}

async function readFiles(folder: string): Promise<Map<string, Uint8Array>> {
  const files = new Map<string, Uint8Array>();
  for await (const { name, isFile } of Deno.readDir(folder)) {
    if (isFile) files.set(name, await Deno.readFile(join(folder, name)));
  }
  return files;
}

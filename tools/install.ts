import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { defineCommand } from "../agent/cli/command.ts";
import { print, tell } from "../agent/cli/terminal.ts";
import { fileProblem } from "../agent/system/files.ts";
import { UsageError } from "../agent/system/usage_error.ts";
import { buildBundle } from "./package/bundle.ts";
import type { Platform } from "./package/dependencies.ts";
import { run, scratchFolder, writeFile } from "./package/files.ts";
import { runTool } from "./package/tool.ts";

const RUN_FLAGS = ["run", "--quiet", "--allow-all", "--no-lock", "--cached-only"];
const MAIN = "agent/main.ts";

function thisPlatform(): Platform {
  const { os, arch } = Deno.build;
  if (os === "linux" || os === "darwin") return { os, cpu: arch === "aarch64" ? "arm64" : "x64" };
  throw new Error(`Cannot install on ${os}: use Linux, macOS or WSL`);
}

function shellWord(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** A folder beside the installed one, so that it can take that one's place in a step. */
function scratchIn(lib: string): ReturnType<typeof scratchFolder> {
  try {
    Deno.mkdirSync(lib, { recursive: true });
    return scratchFolder({ dir: lib });
  } catch (error) {
    throw new UsageError(`Cannot write to ${lib}: ${fileProblem(error)}; choose another --prefix`);
  }
}

async function install(prefix: string): Promise<void> {
  const folder = join(prefix, "lib/placard");
  if (existsSync(folder) && !existsSync(join(folder, "LICENSE.deno"))) {
    throw new UsageError(`Cannot replace ${folder}: it is not an installed Placard`);
  }
  using scratch = scratchIn(join(prefix, "lib"));
  const fresh = join(scratch.path, "new");
  await buildBundle(fresh, thisPlatform());
  const version = await run(join(fresh, "deno"), [...RUN_FLAGS, MAIN, "--version"], fresh);
  if (existsSync(folder)) Deno.renameSync(folder, join(scratch.path, "old"));
  Deno.renameSync(fresh, folder);

  const bin = join(prefix, "bin");
  const call = [shellWord(join(folder, "deno")), ...RUN_FLAGS, shellWord(join(folder, MAIN))];
  const script = `#!/bin/sh\nDENO_NO_UPDATE_CHECK=1 exec ${call.join(" ")} "$@"\n`;
  writeFile(join(bin, "placard"), script, 0o755);
  print(`Installed ${version.trim()} as ${join(bin, "placard")}`);
  if (Deno.env.get("PATH")?.split(delimiter).includes(bin)) return;
  tell(`Add its folder to your PATH: export PATH=${shellWord(bin)}:"$PATH"`);
}

await runTool(
  "deno run -A tools/install.ts",
  "Install the placard command for this user. It does not need the checkout afterwards",
  defineCommand({
    usage: "[--prefix DIR]",
    flags: {
      prefix: { value: "DIR", help: "Gets bin/placard and lib/placard. Default: ~/.local" },
    },
    examples: ["npx -y deno run -A tools/install.ts"],
    async run({ prefix = join(homedir(), ".local") }): Promise<number> {
      await install(resolve(prefix));
      return 0;
    },
  }),
);

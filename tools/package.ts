import { resolve } from "node:path";
import { defineCommand } from "../agent/cli/command.ts";
import { print, tell } from "../agent/cli/terminal.ts";
import { UsageError } from "../agent/system/usage_error.ts";
import { quote } from "../schemas/nearest.ts";
import { type Architecture, ARCHITECTURES, buildDeb } from "./package/deb.ts";
import { run } from "./package/files.ts";
import { runTool } from "./package/tool.ts";

const KNOWN = Object.keys(ARCHITECTURES) as Architecture[];

await runTool(
  "deno task package",
  "Build the Debian packages",
  defineCommand({
    usage: "[--arch NAME] [--out DIR]",
    flags: {
      arch: { value: "NAME", help: `Build only one: ${KNOWN.join(" or ")}` },
      out: { value: "DIR", help: "Where to write them. Default: dist" },
    },
    examples: ["deno task package --arch arm64"],
    async run({ arch, out = "dist" }): Promise<number> {
      const wanted = KNOWN.filter((name) => arch === undefined || name === arch);
      if (wanted.length === 0) {
        throw new UsageError(`--arch: Expected ${KNOWN.join(" or ")}, not ${quote(arch!)}`);
      }
      await run("dpkg-deb", ["--version"]).catch(() => {
        throw new Error("Cannot find dpkg-deb; install dpkg, or build on Debian or on the board");
      });
      Deno.umask(0o022); // For the folders in the package.
      for (const architecture of wanted) {
        tell(`Building for ${architecture}`);
        print(await buildDeb(architecture, resolve(out)));
      }
      return 0;
    },
  }),
);

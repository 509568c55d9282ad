import { join } from "node:path";
import manifest from "../../deno.json" with { type: "json" };
import { addDependencies, addRuntime, type Platform } from "./dependencies.ts";
import { copyFile, listFiles, PROJECT, writeFile } from "./files.ts";

/** Whole folders, as many modules are loaded by a computed name or only on first need. */
const SOURCE_FOLDERS = ["agent", "drivers", "schemas", "examples"];

/**
 * Fills a folder with all that Placard needs to run with no network: its source, its dependencies
 * and the runtime, `deno`. The folder may be moved.
 */
export async function buildBundle(folder: string, platform: Platform): Promise<void> {
  const files = SOURCE_FOLDERS.flatMap((name) => listFiles(PROJECT, name));
  for (const file of files) copyFile(join(PROJECT, file), join(folder, file));

  const source = files.filter((file) => file.endsWith(".ts"))
    .map((file) => Deno.readTextFileSync(join(PROJECT, file))).join("\n");
  // A package of fonts is never imported, but its name is in the path of a file.
  const imports = Object.fromEntries(
    Object.entries(manifest.imports)
      .filter(([name]) =>
        [`"${name}"`, `"${name}/`, `\`${name}/`].some((use) => source.includes(use))
      ),
  );
  const inline = source.match(/(?<=")npm:@?[^"@]+@[^"/]+/g) ?? [];
  const { name, version, license, exports } = manifest;
  writeFile(
    join(folder, "deno.json"),
    JSON.stringify({ name, version, license, exports, nodeModulesDir: "manual", imports }, null, 2),
  );
  const specifiers = [...Object.values(imports), ...inline];
  await addDependencies(folder, specifiers, join(PROJECT, "deno.lock"), platform);
  await addRuntime(folder, platform);
}

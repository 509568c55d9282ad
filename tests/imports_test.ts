import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { dirname, join } from "node:path";

const ROOT = join(import.meta.dirname, "..");

/** Static, dynamic and type imports alike. */
function importsOf(file) {
  const source = Deno.readTextFileSync(join(ROOT, file));
  return [...source.matchAll(/(?:from |import\(|import )"(\.[^"]+\.tsx?)"/g)]
    .map(([, path]) => join(dirname(file), path));
}

Deno.test("No two files import each other, even by way of a third", () => {
  const cleared = new Set();
  const visit = (file, trail) => {
    assert(!trail.includes(file), [...trail.slice(trail.indexOf(file)), file].join(" -> "));
    if (cleared.has(file)) return;
    for (const next of importsOf(file)) visit(next, [...trail, file]);
    cleared.add(file);
  };
  const files = globSync("{agent,drivers,schemas,tools}/**/*.ts", { cwd: ROOT });
  assert(files.length > 100);
  for (const file of files) visit(file, []);
});

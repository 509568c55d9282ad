import { basename, join } from "node:path";
import { copyFile, listFiles, run, scratchFolder, writeFile } from "./files.ts";

/** A kind of machine, in npm's words. */
export interface Platform {
  readonly os: "linux" | "darwin";
  readonly cpu: "x64" | "arm64";
}

interface Lock {
  readonly specifiers: Record<string, string>;
  readonly npm: Record<string, { integrity: string }>;
}

const LICENCE = /^(licen[cs]e|copying|notice|third_party|ftl)/i;
/** Packages that only a type checker or another C library needs. */
const UNUSED_PACKAGE = /^(\.deno|@types|undici-types)\/|linuxmusl/;
/** Files that no running program reads. */
const UNUSED_FILES = [
  /\.(map|md|[cm]?ts)$/,
  /^@julusian\/freetype2\/(vendor|src|gyp)\//,
  /^@mdi\/font\/(css\/|preview)|\.(eot|woff2?)$/,
  /^@mdi\/svg\/svg\//,
  /^@expo-google-fonts\/.*\.png$/,
  /^@expo-google-fonts\/(poppins\/(?!700Bold\/)|roboto\/(?!500Medium\/)|arimo\/(?![47]00))\d/,
  /^@expo-google-fonts\/(inter\/(?![47]00)|noto-emoji\/(?!500))\d/,
  /^dejavu-fonts-ttf\/(ttf\/.*(Math|ExtraLight|SerifCondensed)|.*\.txt$)/,
  /^markdown-it\/dist\/(browser\/|.*\.cjs)|^argparse\//,
  /^@hyzyla\/pdfium\/dist\/.*(base64|browser|cdn|worker)/,
  /^libheif-js\/libheif(\/|-wasm\/libheif(\.|-bundle\.mjs))/,
  /^mqtt\/dist\//,
  /^zxing-wasm\/dist\/(?!es\/|reader\/)/,
  /^bwip-js\/(src\/|examples\/|barcode\.ps|dist\/bwip-js(?!-gen))/,
];

/** Puts the packages that `specifiers` name into `folder`, exactly as the project locks them. */
export async function addDependencies(
  folder: string,
  specifiers: readonly string[],
  lockFile: string,
  platform: Platform,
): Promise<void> {
  using fetched = await fetchLocked(specifiers, lockFile, platform);
  const modules = join(fetched.path, "node_modules");
  for (const file of listFiles(modules).filter((file) => isNeeded(file, platform))) {
    copyFile(join(modules, file), join(folder, "node_modules", file));
  }
}

/** Puts the Deno runtime that runtime.lock names into `folder`. */
export async function addRuntime(folder: string, platform: Platform): Promise<void> {
  const lockFile = join(import.meta.dirname!, "runtime.lock");
  using fetched = await fetchLocked(Object.keys(readLock(lockFile).specifiers), lockFile, platform);
  const modules = join(fetched.path, "node_modules");
  const name = `${platform.os}-${platform.cpu}${platform.os === "linux" ? "-glibc" : ""}`;
  copyFile(join(modules, "@deno", name, "deno"), join(folder, "deno"), 0o755);
  copyFile(join(modules, "deno", "LICENSE"), join(folder, "LICENSE.deno"));
}

function isNeeded(file: string, { os, cpu }: Platform): boolean {
  const [, builtFor] = /\/prebuilds\/[^/-]+-([^/]+)\//.exec(file) ?? [];
  if (builtFor !== undefined) return builtFor === `${os}-${cpu}`;
  if (UNUSED_PACKAGE.test(file)) return false;
  return LICENCE.test(basename(file)) || !UNUSED_FILES.some((pattern) => pattern.test(file));
}

async function fetchLocked(
  specifiers: readonly string[],
  lockFile: string,
  { os, cpu }: Platform,
): Promise<Disposable & { path: string }> {
  const scratch = scratchFolder();
  try {
    const imports = Object.fromEntries(
      specifiers.map((specifier) => [specifier.replace(/^npm:|@[^@]*$/g, ""), specifier]),
    );
    const manifest = { imports, nodeModulesDir: "manual", nodeModulesLinker: "hoisted" };
    writeFile(join(scratch.path, "deno.json"), JSON.stringify(manifest));
    // Deno keeps a locked package that a test imports inline, unless the workspace once had it.
    const lock = readLock(lockFile);
    const workspace = { dependencies: Object.keys(lock.specifiers) };
    writeFile(join(scratch.path, "deno.lock"), JSON.stringify({ ...lock, workspace }));
    await run(Deno.execPath(), ["install", "--quiet", "--os", os, "--arch", cpu], scratch.path);
    assertWithinLock(join(scratch.path, "deno.lock"), lockFile);
    return scratch;
  } catch (error) {
    scratch[Symbol.dispose]();
    throw error;
  }
}

/** `--frozen` cannot do this, as it also refuses a lock from which packages have been dropped. */
function assertWithinLock(resultFile: string, lockFile: string): void {
  const locked = readLock(lockFile).npm;
  for (const [id, { integrity }] of Object.entries(readLock(resultFile).npm)) {
    if (locked[id]?.integrity === integrity) continue;
    throw new Error(`Cannot use ${id}: it is not in ${lockFile}; run "deno install"`);
  }
}

function readLock(file: string): Lock {
  return JSON.parse(Deno.readTextFileSync(file));
}

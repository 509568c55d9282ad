import { createHash } from "node:crypto";
import { basename, dirname, join } from "node:path";
import { VERSION } from "../../agent/system/version.ts";
import { buildBundle } from "./bundle.ts";
import { copyFile, listFiles, PROJECT, run, scratchFolder, writeFile } from "./files.ts";

/** Debian's name for each processor, with npm's and its number in an ELF header. */
export const ARCHITECTURES = {
  arm64: { cpu: "arm64", elfMachine: 183 },
  amd64: { cpu: "x64", elfMachine: 62 },
} as const;
export type Architecture = keyof typeof ARCHITECTURES;

const BUNDLE = "usr/lib/placard";
const DOCS = "usr/share/doc/placard";
const CONFIG = "etc/placard/placard.toml";
/** Where each file of deploy/ goes. */
const DATA_FILES = {
  "placard.toml": CONFIG,
  "systemd/placard.service": "usr/lib/systemd/system/placard.service",
  "systemd/placard@.service": "usr/lib/systemd/system/placard@.service",
  "udev/60-placard.rules": "usr/lib/udev/rules.d/60-placard.rules",
};
const SCRIPTS = {
  "debian/placard": "usr/bin/placard",
  "debian/postinst": "DEBIAN/postinst",
  "debian/prerm": "DEBIAN/prerm",
  "debian/postrm": "DEBIAN/postrm",
};
const ELF_MAGIC = 0x7f454c46;
const ELF_MACHINE_OFFSET = 18;
const KIB = 1024;

/** Builds the package for one architecture in the folder `out`, and returns its path. */
export async function buildDeb(architecture: Architecture, out: string): Promise<string> {
  using scratch = scratchFolder();
  const root = join(scratch.path, "root");
  await buildBundle(join(root, BUNDLE), { os: "linux", cpu: ARCHITECTURES[architecture].cpu });
  addDocs(root);
  for (const [files, mode] of [[DATA_FILES, 0o644], [SCRIPTS, 0o755]] as const) {
    for (const [from, to] of Object.entries(files)) {
      copyFile(join(PROJECT, "deploy", from), join(root, to), mode);
    }
  }
  addControl(root, architecture);

  const deb = join(out, `placard_${VERSION}_${architecture}.deb`);
  const partial = `${deb}.partial`;
  Deno.mkdirSync(out, { recursive: true });
  // zstd unpacks several times faster than xz, which matters on a Pi Zero.
  await run("dpkg-deb", ["--root-owner-group", "-Zzstd", "-z9", "--build", root, partial]);
  Deno.renameSync(partial, deb);
  return deb;
}

function addDocs(root: string): void {
  for (const file of listFiles(join(PROJECT, "docs"))) {
    copyFile(join(PROJECT, "docs", file), join(root, DOCS, file));
  }
  for (const file of ["mosquitto", "nats"].flatMap((one) => listFiles(PROJECT, `deploy/${one}`))) {
    copyFile(join(PROJECT, file), join(root, DOCS, file));
  }
  const modules = join(root, BUNDLE, "node_modules");
  const packages = listFiles(modules)
    .filter((file) => basename(file) === "package.json")
    .map((file) => ({ ...JSON.parse(Deno.readTextFileSync(join(modules, file))), file }))
    .filter(({ name, file }) => `/${dirname(file)}`.endsWith(`/${name}`))
    .map(({ name, version, license = "see its folder" }) => `  ${name} ${version}: ${license}`);
  writeFile(
    join(root, DOCS, "copyright"),
    [
      Deno.readTextFileSync(join(PROJECT, "LICENSE")),
      `It comes with Deno (MIT, /${BUNDLE}/LICENSE.deno), and with these packages in`,
      `/${BUNDLE}/node_modules, each under its own licence:\n`,
      ...packages,
      "",
    ].join("\n"),
  );
}

function addControl(root: string, architecture: Architecture): void {
  const sums: string[] = [];
  let kibibytes = 0;
  for (const file of listFiles(root).filter((file) => !file.startsWith("DEBIAN/"))) {
    const bytes = Deno.readFileSync(join(root, file));
    assertRunsOn(architecture, file, bytes);
    kibibytes += Math.ceil(bytes.length / KIB);
    if (file !== CONFIG) sums.push(`${createHash("md5").update(bytes).digest("hex")}  ${file}\n`);
  }
  const fields = [
    `Version: ${VERSION.replace("-", "~")}`,
    `Architecture: ${architecture}`,
    `Installed-Size: ${kibibytes}`,
  ];
  const control = Deno.readTextFileSync(join(PROJECT, "deploy/debian/control"));
  writeFile(join(root, "DEBIAN/control"), control.replace("\n", `\n${fields.join("\n")}\n`));
  writeFile(join(root, "DEBIAN/conffiles"), `/${CONFIG}\n`);
  writeFile(join(root, "DEBIAN/md5sums"), sums.join(""));
}

function assertRunsOn(architecture: Architecture, file: string, bytes: Uint8Array): void {
  const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < ELF_MACHINE_OFFSET + 2 || header.getUint32(0) !== ELF_MAGIC) return;
  if (header.getUint16(ELF_MACHINE_OFFSET, true) === ARCHITECTURES[architecture].elfMachine) return;
  throw new Error(`Cannot package ${file}: it is not built for ${architecture}`);
}

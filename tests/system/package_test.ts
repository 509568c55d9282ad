// Needs root, and Debian's debootstrap and file.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { decodePng } from "../../agent/render/png.ts";
import { BLACK } from "../../drivers/frame.ts";
import { VERSION } from "../../agent/system/version.ts";
import { listFiles, PROJECT, run, scratchFolder, writeFile } from "../../tools/package/files.ts";
import { pdfOf } from "../agent/fleet/convert/pdf.ts";
import { shareOf } from "../agent/render/image/support.ts";
import { assertSameFrame } from "../drivers/support.ts";
import { buildPackage, everyKindOfContent, expectedPicture, PANEL } from "./package_support.ts";

const TEST_PACKAGES = /node_modules\/(playwright-core|fast-check|axe-core|ajv|@types)\//;
const RELEASES = { 12: "bookworm", 13: "trixie" };

const bash = (script: string, ...args: string[]) =>
  run("bash", ["-euo", "pipefail", "-c", script, "bash", ...args]);

/** The smallest Debian there is. It is fetched once, and kept. */
async function minimalDebian(suite: string): Promise<string> {
  const cache = Deno.env.get("XDG_CACHE_HOME") ?? join(homedir(), ".cache");
  const root = join(cache, "placard-debian", suite);
  if (existsSync(root)) return root;
  await bash(
    `mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
     rm -rf "$2.partial" && mkdir -p "$2.partial"
     /usr/sbin/debootstrap --variant=minbase "$1" "$2.partial" "$mirror" >&2
     mv "$2.partial" "$2"`,
    suite,
    root,
  );
  return root;
}

/** Runs a script in a root file system that has no network but its own loopback. */
function inRoot(root: string, script: string): Promise<string> {
  return bash(
    `unshare --net --pid --fork --kill-child --mount-proc="$1/proc" sh -ec '
       busybox ip link set lo up
       exec chroot "$0" env -i PATH=/usr/sbin:/usr/bin HOME=/root bash -euc "$1"' "$1" "$2"`,
    root,
    `cd /root\n${script}`,
  );
}

Deno.test("the amd64 package", async (t) => {
  using scratch = scratchFolder();
  const deb = await buildPackage("amd64", scratch.path);
  const message = await everyKindOfContent();

  await t.step(
    "holds nothing that only tests need, and nothing that others may write",
    async () => {
      const listing = await run("dpkg-deb", ["--contents", deb]);
      assert.doesNotMatch(listing, TEST_PACKAGES);
      assert.doesNotMatch(listing, /usr\/lib\/placard\/(tests|tools)\//);
      for (const line of listing.trim().split("\n")) {
        assert.match(line, /^(drwxr-xr-x|-rwxr-xr-x|-rw-r--r--) root\/root /);
      }
    },
  );

  for (const [number, suite] of Object.entries(RELEASES)) {
    const root = join(scratch.path, suite);
    await run("cp", ["-a", await minimalDebian(suite), root]);
    Deno.copyFileSync(deb, join(root, "root/placard.deb"));
    writeFile(join(root, "root/message.json"), message);

    await t.step(`installs on Debian ${number}, with no network and no compiler`, async () => {
      assert.match(await inRoot(root, "cat /etc/debian_version"), new RegExp(`^${number}\\.`));
      await inRoot(root, "if command -v cc; then exit 1; fi; dpkg -i placard.deb");
      assert.equal(await inRoot(root, "placard --version"), `placard ${VERSION}\n`);
      assert.equal(
        await inRoot(root, "id -Gn placard | xargs -n 1 | sort"),
        "gpio\ni2c\nplacard\nspi\n",
      );
    });

    await t.step("draws every kind of content there, and runs the demo's console", async () => {
      await inRoot(root, `placard render message.json --panel ${PANEL.id} --out picture.png`);
      const picture = decodePng(Deno.readFileSync(join(root, "root/picture.png")));
      assertSameFrame(picture, await expectedPicture(message));
      const page = await inRoot(
        root,
        `placard demo >shown 2>log &
         timeout 300 sh -c 'until grep -q "console is at" log; do sleep 1; done' || cat log >&2
         /usr/lib/placard/deno eval 'for (const path of ["/", "/page/main.tsx"]) {
           console.log(await (await fetch(new URL(path, Deno.args[0]))).text());
         }' "$(grep -o 'http://.*' log)"
         kill $! && wait $!`,
      );
      assert.match(page, /<title>.*Placard.*^import /ms);
      const shown = Deno.readTextFileSync(join(root, "root/shown")).trim().split("\n");
      assert.deepEqual(shown.filter((line) => !line.includes(" shown ")), []);
    });

    await t.step("turns a PDF and a HEIC file into pictures there", async () => {
      writeFile(join(root, "root/a.pdf"), pdfOf("0 0 100 100 re f"));
      Deno.copyFileSync(
        join(PROJECT, "tests/agent/fleet/convert/files/photo.heic"),
        join(root, "root/a.heic"),
      );
      for (const file of ["a.pdf", "a.heic"]) {
        await inRoot(root, `placard render ${file} --panel ${PANEL.id} --out picture.png`);
        const picture = decodePng(Deno.readFileSync(join(root, "root/picture.png")));
        assert.ok(shareOf(picture, BLACK) > 0.2, file);
      }
    });

    await t.step("root stays root for a sign whose state is not the service's", async () => {
      const owners = await inRoot(
        root,
        `printf 'panel = "${PANEL.id}"\\nstate_dir = "by-file"\\n' >own.toml
         placard store --config own.toml --simulate screen.png >&2
         placard store --panel ${PANEL.id} --state-dir=by-flag --simulate screen.png >&2
         stat -c %U by-file/state.db by-flag/state.db`,
      );
      assert.equal(owners, "root\nroot\n");
    });

    await t.step("keeps configuration and state through an upgrade, until a purge", async () => {
      const kept = "cat /etc/placard/placard.toml /etc/placard/mqtt-password; " +
        "cksum /var/lib/placard/state.db";
      const before = await inRoot(
        root,
        `sed -i 's/^#\\(panel = "${PANEL.id}"\\)/\\1/' /etc/placard/placard.toml
         echo secret >/etc/placard/mqtt-password
         placard store --simulate /tmp/board.png >&2
         ${kept}`,
      );
      assert.equal(await inRoot(root, "find /var/lib/placard ! -user placard"), "");
      const after = await inRoot(
        root,
        `sed -i '/^Package: placard$/,/^$/s/^Version: .*/Version: 0.0.1/' /var/lib/dpkg/status
         dpkg -i placard.deb | grep 'over (0.0.1)' >&2
         ${kept}`,
      );
      assert.equal(after, before);
      await inRoot(root, "dpkg --purge placard");
      for (const left of ["etc", "var/lib", "var/cache", "usr/lib"]) {
        assert.ok(!existsSync(join(root, left, "placard")), `${left}/placard is left`);
      }
    });
  }
});

Deno.test("the arm64 package", async (t) => {
  using scratch = scratchFolder();
  const root = join(scratch.path, "root");
  await run("dpkg-deb", ["--extract", await buildPackage("arm64", scratch.path), root]);

  await t.step("has no native file that is not for arm64", async () => {
    const kinds = (await run("file", ["--", ...listFiles(root)], root)).split("\n");
    const native = kinds.filter((kind) => /: +(ELF|Mach-O|PE32)/.test(kind));
    for (const name of ["placard/deno:", "freetype2", "sharp-linux", "libvips"]) {
      assert.ok(native.some((kind) => kind.includes(name)), `${name} is missing`);
    }
    assert.deepEqual(native.filter((kind) => !kind.includes("ARM aarch64")), []);
  });

  await t.step("draws the same picture, and runs a sign, on a kernel with 16K pages", async () => {
    const message = await everyKindOfContent();
    writeFile(join(root, "root/message.json"), message);
    // Emulation is slow enough to pass the time limit for a picture, until the caches are warm.
    const output = await run(join(PROJECT, "tests/system/rig/run-arm64"), [
      root,
      `grep -m 1 KernelPageSize /proc/self/smaps
       render="placard render message.json --panel ${PANEL.id} --out picture.png"
       $render || $render
       placard store --panel ${PANEL.id} --state-dir state --simulate screen.png
       echo "picture $(base64 -w 0 picture.png)"`,
    ]);
    assert.match(output, /KernelPageSize: +16 kB/);
    assert.match(output, /The screen is white and the panel asleep/);
    const picture = decodePng(Uint8Array.fromBase64(/^picture (\S+)/m.exec(output)![1]!));
    assertSameFrame(picture, await expectedPicture(message));
  });
});

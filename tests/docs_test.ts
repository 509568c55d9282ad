import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "smol-toml";
import { loadConfig } from "../agent/config/load.ts";
import { encodePayload } from "../agent/fleet/requests.ts";
import { readRows } from "../agent/fleet/rows/rows.ts";
import { drawMessage } from "../agent/render/message.ts";
import { check } from "../schemas/check.ts";
import { parsePayload } from "../schemas/payload.ts";
import { resultSchema } from "../schemas/reports.ts";
import { scratchFolder } from "../tools/package/files.ts";
import { LARGE, WIDE } from "./agent/render/signs.ts";

const ROOT = new URL("..", import.meta.url);
const PAGES = [
  "README.md",
  ...Array.from(Deno.readDirSync(new URL("docs", ROOT)), ({ name }) => `docs/${name}`),
].filter((name) => name.endsWith(".md"));
const FENCE = /^ *```(\w*)\n(.*?)^ *```/gms;
const encoder = new TextEncoder();

const read = (page) => Deno.readTextFileSync(new URL(page, ROOT));
const proseOf = (page) => read(page).replace(FENCE, "");

function examplesOf(page, language) {
  return [...read(page).matchAll(FENCE)].filter(([, named]) => named === language)
    .map(([, , code]) => code);
}

function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)]
    .map(([, title]) => title.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-"));
}

/** An example is a message, a node, or a template for the CSV file on its page. */
function messagesOf(page, json) {
  if (json.includes("{{") && !JSON.parse(json).data) {
    const [csv] = examplesOf(page, "csv");
    return readRows(encoder.encode(csv), encoder.encode(json)).map(({ message }) => message);
  }
  return [JSON.parse(json).type ? `{ "content": ${json} }` : json];
}

Deno.test("Every link in the docs leads to a file, and to a heading in it", () => {
  const links = PAGES.flatMap((page) =>
    [...proseOf(page).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => [page, link])
  );
  assert(links.length > PAGES.length);
  const broken = links.filter(([page, link]) => {
    const url = new URL(link, new URL(page, ROOT));
    const anchor = url.hash.slice(1);
    return !existsSync(url) || (anchor !== "" && !anchorsOf(url).includes(anchor));
  });
  assert.deepEqual(broken, []);
});

Deno.test("Every JSON example in the docs is accepted, and draws with no warning", async (test) => {
  // The gallery is made from examples/, and has a test of its own.
  const pages = PAGES.filter((page) => page !== "docs/gallery.md");
  const examples = pages.flatMap((page) => examplesOf(page, "json").map((json) => [page, json]));
  assert(examples.length >= 10);
  for (const [page, json] of examples) {
    await test.step(`${page}: ${json.replace(/\s+/g, " ").slice(0, 50)}`, async () => {
      const example = JSON.parse(json);
      if (example.outcome) return assert.deepEqual(check(resultSchema, example), example);
      for (const message of messagesOf(page, json)) {
        for (const sign of [WIDE, LARGE]) {
          const options = { ...sign, systemFonts: false };
          const { warnings } = await drawMessage(parsePayload(encodePayload(message)), options);
          assert.deepEqual(warnings, []);
        }
      }
    });
  }
});

Deno.test("Every TOML example in the docs loads, given a panel", () => {
  using folder = scratchFolder();
  const examples = PAGES.flatMap((page) => examplesOf(page, "toml").map((toml) => [page, toml]));
  assert(examples.length >= 5);
  for (const [page, toml] of examples) {
    const config = join(folder.path, page.replace("/", "-"));
    Deno.writeTextFileSync(config, stringify({ panel: "waveshare-2in9b-v4", ...parse(toml) }));
    assert.doesNotThrow(() => loadConfig({ config }, { env: {} }));
  }
});

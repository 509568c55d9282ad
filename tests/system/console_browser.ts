import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import {
  type Browser,
  type BrowserContextOptions,
  chromium,
  type Locator,
  type Page,
} from "playwright-core";
import { decodePng } from "../../agent/render/png.ts";
import { PATIENCE_MS } from "../agent/fleet/console/fixture.ts";

const QUIET_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** Starts the Chromium that is on PATH, headless. */
export function launchChromium(): Promise<Browser> {
  const folders = (Deno.env.get("PATH") ?? "").split(delimiter);
  const executablePath = folders.map((folder) => join(folder, "chromium")).find(existsSync);
  if (!executablePath) throw new Error('Cannot find "chromium" on PATH: install the package');
  return chromium.launch({ executablePath, args: QUIET_FLAGS });
}

/** Opens the console. Disposal fails if the page threw, broke its policy or left its origin. */
export async function openConsole(url: string, options: BrowserContextOptions = {}) {
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
  const faults: string[] = [];
  page.setDefaultTimeout(PATIENCE_MS);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => {
    if (/Content.Security.Policy|Trusted/i.test(message.text())) faults.push(message.text());
  });
  page.on("request", (request) => {
    if (!request.url().startsWith(url) && !request.url().startsWith("data:")) {
      faults.push(`Requested ${request.url()}`);
    }
  });
  await page.goto(url);
  return {
    page,
    async [Symbol.asyncDispose]() {
      await browser.close();
      assert.deepEqual(faults, []);
    },
  };
}

/** Waits until an element is visible and holds the text. */
export function see(page: Page, selector: string, text: string | RegExp = ""): Promise<void> {
  return page.locator(selector, { hasText: text }).first().waitFor();
}

/** Returns the id, or else the value, of the element that has the focus. */
export function focused(page: Page): Promise<string> {
  return page.evaluate("document.activeElement.id || document.activeElement.value");
}

/** Finds a button by its words, in the dialog on top if there is one. */
export function button(page: Page, name: string | RegExp): Locator {
  return top(page).getByRole("button", { name, exact: true });
}

/** Finds a control by its label, in the dialog on top if there is one. */
export function field(page: Page, label: string | RegExp): Locator {
  return top(page).getByLabel(label, { exact: true });
}

/** The part of the page that a user can reach. */
export function top(page: Page): Locator {
  return page.locator("body, dialog[open]").last();
}

/** Presses a button that asks for a file, and gives it one. */
export async function upload(page: Page, label: string, name: string, bytes: Uint8Array | string) {
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    button(page, label).click(),
  ]);
  await chooser.setFiles({
    name,
    mimeType: "application/octet-stream",
    buffer: Buffer.from(bytes),
  });
}

/** Returns the composer's preview, once it is that of the message as it stands. */
export async function previewed(page: Page) {
  const url = await page.getAttribute("#preview[aria-busy=false]:not(.stale) img", "src");
  return decodePng(Buffer.from(url!.split(",")[1]!, "base64"));
}

const AXE = Deno.readTextFileSync(new URL(import.meta.resolve("axe-core/axe.min.js")));

/** Fails if axe-core finds anything serious, or anything is wider than the window. */
export async function checkUsable(page: Page, step: string): Promise<void> {
  if (!await page.evaluate("'axe' in window")) await page.evaluate(AXE);
  const found = await page.evaluate(`(async () => {
    const root = [...document.querySelectorAll("html, dialog[open]")].at(-1);
    let violations, hasChanged;
    const watcher = new MutationObserver(() => hasChanged = true);
    watcher.observe(root, { subtree: true, childList: true, attributes: true });
    // A page that changes under axe is judged as a mixture of two states, so it is judged again.
    const end = Date.now() + ${PATIENCE_MS};
    do {
      hasChanged = false;
      ({ violations } = await axe.run(root, { resultTypes: ["violations"], preload: false }));
      violations = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
    } while (violations.length > 0 && hasChanged && Date.now() < end);
    watcher.disconnect();
    const wide = [root, ...root.querySelectorAll(".body, .fields")]
      .filter((box) => box.scrollWidth > box.clientWidth + 1);
    return [
      ...violations.map(({ id, nodes }) => id + ": " + nodes[0].html),
      ...wide.map((box) => "Too wide: " + box.outerHTML.slice(0, 60)),
    ];
  })()`);
  assert.deepEqual(found, [], step);
}

/** Opens a sign from the wall, by the words on its card. */
export async function openSign(page: Page, words: RegExp): Promise<void> {
  await button(page, words).click();
  await page.getByRole("heading", { name: "Messages" }).waitFor();
}

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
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

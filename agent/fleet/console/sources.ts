import { sourcesOf } from "../../../schemas/data.ts";
import { joinPath, messageOf, type Problem } from "../../../schemas/problem.ts";
import { MINUTE } from "../../../schemas/time.ts";
import { fetchData } from "../../render/data/fetch.ts";
import { heldOf } from "../shop/slots.ts";

const FRESH_MS = MINUTE;
const MOST_COPIES = 4;

/** Every pause in the typing draws a preview, and a calendar's server limits its clients. */
const copies = new Map<string, { at: number; body: Uint8Array }>();

/** Fetches a template's urls for a preview, from the allowed origins only. */
export async function fetchSources(
  payload: Uint8Array,
  allow: readonly string[],
): Promise<{ given: Map<string, Uint8Array>; failures: Problem[] }> {
  const { data = {} } = heldOf(payload, "UTC").message ?? {};
  const given = new Map<string, Uint8Array>();
  const failures: Problem[] = [];
  const urls = sourcesOf(data).filter(({ kind }) => kind === "url");
  await Promise.all(urls.map(async ({ name, address }) => {
    try {
      given.set(name, await fetchOnce(address, allow));
    } catch (error) {
      // What follows is advice for a sign's configuration.
      const [cause] = messageOf(error).replace("which data.allow", "which --allow").split(
        ". Under [data]",
      );
      failures.push({ path: joinPath("data", name), message: `Empty in this preview: ${cause}` });
    }
  }));
  return { given, failures };
}

async function fetchOnce(url: string, allow: readonly string[]): Promise<Uint8Array> {
  const { origin } = new URL(url);
  if (!allow.includes(origin)) {
    throw new Error(
      `the console was not started with --allow ${origin}. ` +
        "The sign fetches it itself, if its configuration allows that origin",
    );
  }
  const kept = copies.get(url);
  if (kept && performance.now() - kept.at < FRESH_MS) return kept.body;
  const body = (await fetchData(url, { allow, headers: {} })).body!;
  copies.delete(url);
  copies.set(url, { at: performance.now(), body });
  if (copies.size > MOST_COPIES) copies.delete(copies.keys().next().value!);
  return body;
}

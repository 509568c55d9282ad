import { ApiError, request } from "./api.ts";
import type { Model } from "./model.ts";

const RETRY_MS = 1500;
/** The server writes a line at least every 10 s. */
const SILENCE_MS = 25_000;

/** Keeps the model up to date for as long as the page is open. `signIn` asks for the token. */
export async function follow(model: Model, signIn: () => Promise<void>): Promise<never> {
  while (true) {
    const error = await readFeed(model).catch((cause) => cause);
    if (error instanceof ApiError && error.status === 401) {
      model.setFeedState("locked");
      await signIn();
    } else if (document.hidden) {
      await new Promise((resolve) =>
        document.addEventListener("visibilitychange", resolve, { once: true })
      );
    } else {
      model.setFeedState("lost");
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

/** A hidden tab lets go of the feed, since a browser allows a host only six connections. */
async function readFeed(model: Model): Promise<void> {
  const connection = new AbortController();
  const { signal } = connection;
  const hangUp = (): void => connection.abort();
  document.addEventListener("visibilitychange", () => document.hidden && hangUp(), { signal });
  let watchdog = setTimeout(hangUp, SILENCE_MS);
  try {
    const { body } = await request("feed", { signal });
    const reader = body!.pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = "";
    let isFirst = true;
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      clearTimeout(watchdog);
      watchdog = setTimeout(hangUp, SILENCE_MS);
      const lines = (unfinished + read.value).split("\n");
      unfinished = lines.pop() ?? "";
      for (const line of lines) {
        model.apply(JSON.parse(line), isFirst);
        isFirst = false;
      }
    }
  } finally {
    clearTimeout(watchdog);
    hangUp();
  }
}

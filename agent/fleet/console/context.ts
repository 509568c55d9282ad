import { join } from "node:path";
import type { Fleet } from "../mod.ts";
import type { Feed } from "./feed.ts";

/** What the routes work with. */
export interface Context {
  readonly fleet: Fleet;
  readonly feed: Feed;
  /** Ends the waits for signs. */
  readonly signal: AbortSignal;
  readonly allow: readonly string[];
  readonly receipts: string | undefined;
}

/** Single messages have a folder of their own, or `rollout --undo` would take one for a rollout. */
export function messageReceipts({ receipts }: Context): string | undefined {
  return receipts && join(receipts, "messages");
}

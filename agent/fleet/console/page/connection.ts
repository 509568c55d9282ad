import type { Condition } from "./condition.ts";
import { byId, element, notice, setBadge, setChildren } from "./dom.ts";
import type { Model } from "./model.ts";

interface Connection extends Condition {
  readonly outage?: { readonly title: string; readonly cause: string };
}

/** Shows in the masthead, and in a banner if need be, whether the wall can be believed. */
export function showConnection(model: Model): void {
  const { outage, ...condition } = describe(model);
  const outlook = model.signs.size > 0 ? "The wall shows what was last known. " : "";
  const sequel = element("p", {}, `${outlook}Trying again…`);
  setBadge(byId("link"), condition);
  setChildren(
    byId("outage"),
    outage ? [notice("bad", outage.title, outage.cause, sequel)] : [],
  );
  byId("wall").classList.toggle("stale", outage !== undefined);
}

function describe({ link, broker }: Model): Connection {
  if (link === "locked") return { label: "Locked", tone: "quiet" };
  if (link === "lost") {
    const cause = "It may have been stopped, or the network is down";
    return {
      label: "Offline",
      tone: "bad",
      outage: { title: "No answer from the console", cause },
    };
  }
  if (broker.state === "lost") {
    const outage = { title: "No connection to the broker", cause: broker.problem ?? "" };
    return { label: "No broker", tone: "bad", outage };
  }
  if (broker.state === "loading") return { label: "Connecting", tone: "quiet" };
  return { label: "Live", tone: "good" };
}

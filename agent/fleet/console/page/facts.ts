// The parts of a sign's details that come from its status.
import type { Reason } from "../../../../schemas/reports.ts";
import type { SlotView, StatusView } from "../protocol.ts";
import { element } from "./dom.ts";
import { describeFormat, describeSlot, describeTime, figure } from "./words.ts";

const REASONS: Record<Reason, string> = {
  "scheduled": "Scheduled",
  "outranked": "Outranked",
  "rate-limit": "Rate limit",
  "quiet-hours": "Quiet hours",
  "temperature": "Temperature",
  "stored": "Stored",
  "fault": "Fault",
};

type Fact = readonly [label: string, value: string, aside?: string];

/** Makes the list of messages that a sign holds. A Clear button's value is its slot's place. */
export function slotList({ slots }: StatusView, canClear: boolean): HTMLElement[] {
  const rows = slots.map((slot) => slotRow(slot, canClear));
  return [
    element("h3", {}, "Slots"),
    rows.length > 0 ? element("ul", {}, ...rows) : element("p", {}, "The sign holds no message."),
  ];
}

/** Makes the tables on a sign's care and its set-up. */
export function factTables(status: StatusView): HTMLElement[] {
  const { refreshes, temperature, temperature_state: sensor, format } = status;
  const counts = Object.entries(refreshes).map(([kind, count]) => `${figure(count)} ${kind}`);
  const unread = sensor === "none" ? "Not measured" : "No reading";
  return [
    table("Care", [
      timeFact("Last full refresh", status.last_full_refresh, "Never"),
      timeFact("Next full refresh", status.next_full_refresh, "None planned"),
      ["Refreshes", counts.join(", ")],
      ["Temperature", temperature === null ? unread : `${temperature.toFixed(1)} °C`],
    ]),
    table("Set-up", [
      ["Panel", status.panel, format ? describeFormat(format) : ""],
      ["Groups", status.groups.join(", ") || "None"],
      ["Time zone", status.time_zone],
      ["Version", status.version],
    ]),
  ];
}

function slotRow(slot: SlotView, canClear: boolean): HTMLElement {
  const { id, priority, reason, isShowing, place } = slot;
  const where = place ? describeSlot(place) : "Unknown slot";
  const origin = place?.scope === "group" ? `${where} · group ${place.name}` : where;
  const button = place && element("button", {
    value: JSON.stringify(place),
    "aria-label": `Clear: ${origin}`,
    ...!canClear && { disabled: "" },
  }, "Clear…");
  const description = element("small", {}, `Priority ${figure(priority)} · message ${id}`);
  const waiting = reason && Object.hasOwn(REASONS, reason) ? REASONS[reason] : reason ?? "Waiting";
  const badge = { class: "badge", "data-tone": isShowing ? "good" : "quiet" };
  return element(
    "li",
    { class: "slot" },
    element("div", {}, element("strong", {}, origin), description),
    element("span", badge, isShowing ? "Showing" : waiting),
    button,
  );
}

function timeFact(label: string, time: string | null, absent: string): Fact {
  if (time === null) return [label, absent];
  const described = describeTime(time);
  return described ? [label, described.distance, described.date] : [label, "Unreadable"];
}

function table(title: string, facts: readonly Fact[]): HTMLElement {
  const cells = facts.flatMap(([label, value, aside]) => [
    element("dt", {}, label),
    element("dd", {}, value, aside && element("small", {}, aside)),
  ]);
  return element("section", {}, element("h3", {}, title), element("dl", {}, ...cells));
}

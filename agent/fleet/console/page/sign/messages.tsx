import type { VNode } from "preact";
import type { Reason } from "../../../../../schemas/reports.ts";
import type { Place, Retained, SignView, SlotView } from "../../protocol.ts";
import { remove } from "../actions.ts";
import type { Condition } from "../condition.ts";
import { isSamePlace, model } from "../model.ts";
import type { Loaded } from "../ui/hooks.ts";
import type { Follower } from "../ui/job.tsx";
import { Badge, Button } from "../ui/parts.tsx";
import { describeSlot, describeTarget } from "../words.ts";

const REASONS: Record<Reason, string> = {
  "scheduled": "Scheduled",
  "outranked": "Behind another",
  "rate-limit": "Up next",
  "quiet-hours": "After quiet hours",
  "temperature": "Too hot or cold",
  "stored": "In storage",
  "fault": "Fault",
};

/** One slot, as the sign reports it and as the broker keeps it. */
interface Entry {
  readonly reported?: SlotView | undefined;
  readonly retained?: Retained | undefined;
}

interface MessagesProps {
  readonly sign: SignView;
  readonly held: Loaded<Retained[]>;
  readonly follower: Follower;
  readonly onEdit: (place: Place) => void;
}

/** The messages that a sign holds, and those that wait for it at the broker. */
export function Messages({ sign, held, follower, onEdit }: MessagesProps): VNode {
  const slots = sign.status?.slots ?? [];
  const entries: Entry[] = [
    ...slots.map((reported) => ({
      reported,
      retained: held.value?.find(({ place }) => isSamePlace(place, reported.place)),
    })),
    ...(held.value ?? [])
      .filter(({ place }) => !slots.some((slot) => isSamePlace(place, slot.place)))
      .map((retained) => ({ retained })),
  ];
  if (entries.length === 0) return <p>The sign has no message.</p>;
  return (
    <ul>
      {entries.map(({ reported, retained }, index) => {
        const place = retained?.place ?? reported?.place;
        const summary = retained ?? reported?.summary;
        const name = summary?.name ?? (place ? describeSlot(place) : "An unknown message");
        const notes = [
          summary?.price,
          summary && (summary.when ?? "Always"),
          place?.scope === "group" && `Shared by ${describeTarget(place)}`,
          !retained && held.value && !held.isBusy && "The broker has no copy to edit",
        ];
        const disabled = !model.isLive;
        return (
          <li key={JSON.stringify(place ?? index)} class="slot">
            <div>
              <strong>{name}</strong>
              <small>{notes.filter(Boolean).join(" · ")}</small>
            </div>
            <Badge {...stateOf({ reported, retained }, held.isBusy)} />
            {place && (
              <span class="actions">
                {(retained || reported?.summary) && (
                  <Button
                    label={`Edit ${name}`}
                    disabled={disabled}
                    onClick={() => onEdit(place)}
                  >
                    Edit
                  </Button>
                )}
                <Button
                  label={`Remove ${name}`}
                  disabled={disabled}
                  onClick={() => remove(follower, [{ name, place, version: retained?.version }])}
                >
                  Remove
                </Button>
              </span>
            )}
          </li>
        );
      })}
    </ul>
  );
}

function stateOf({ reported, retained }: Entry, isLoading: boolean): Condition {
  if (retained?.hasEnded) return { label: "Ended", tone: "quiet" };
  if (!reported || (retained && retained.id !== reported.id)) {
    return isLoading
      ? { label: "Checking", tone: "quiet" }
      : { label: "Not on the sign", tone: "warn" };
  }
  const { isShowing, reason } = reported;
  if (isShowing) return { label: "Showing", tone: "good" };
  const known = reason && Object.hasOwn(REASONS, reason) && REASONS[reason];
  return { label: known || reason || "Waiting", tone: "quiet" };
}

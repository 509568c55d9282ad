import type { VNode } from "preact";
import type { SignView, Week } from "../../protocol.ts";
import { post } from "../api.ts";
import { WeekView } from "../sign/week.tsx";
import { useLoaded } from "../ui/hooks.ts";
import { Check, Input, Segments } from "../ui/inputs.tsx";
import { Notice } from "../ui/parts.tsx";
import { counted } from "../words.ts";
import { type Delivery, isTimed } from "./delivery.ts";
import { type Document, type Editing, textAt, withValue } from "./document.ts";
import type { Draft } from "./draft.ts";
import { Schedule } from "./schedule.tsx";

interface PlacementProps extends Editing {
  readonly draft: Draft;
  readonly delivery: Delivery | undefined;
  readonly recipients: readonly SignView[];
  readonly onDraft: (change: Partial<Draft>) => void;
}

/** When a message shows, and how it gets on with the others that its signs hold. */
export function Placement(props: PlacementProps): VNode {
  const { message, onChange, draft, delivery, recipients, onDraft } = props;
  const isScheduled = isTimed(message) || draft.isScheduled;
  const setKind = (kind: string): void => {
    onDraft({ isScheduled: kind === "timed" });
    if (kind === "timed") return;
    onChange(({ from: _from, until: _until, during: _during, ...rest }) => rest);
  };
  const setField = (key: string) => (text: string): void => {
    const value = key === "priority" && /^-?\d+$/.test(text) ? Number(text) : text;
    onChange((old) => withValue(old, [key], value === "" ? undefined : value));
  };
  const { outranked = 0, isOnTop = false } = delivery ?? {};
  const who = recipients.length > 1 ? counted(outranked, "sign") : "the sign";
  return (
    <>
      <fieldset>
        <legend>When</legend>
        <Segments
          label="When"
          value={isScheduled ? "timed" : "always"}
          options={[["always", "Always"], ["timed", "On certain days or hours"]]}
          onChange={setKind}
        />
        {isScheduled && <Schedule message={message} onChange={onChange} />}
        {delivery?.gainsTimes && (
          <Check
            label="At other times, keep showing the message as it was"
            checked={!draft.replacesBase}
            onChange={(keeps) => onDraft({ replacesBase: !keeps })}
          />
        )}
        {outranked > 0 && (
          <Check
            label="Show it on top of other messages"
            checked={isOnTop}
            onChange={(isOnTop) => onDraft({ isOnTop })}
          />
        )}
        {outranked > 0 && !isOnTop && !delivery?.isEdit && (
          <Notice tone="warn">Otherwise another message comes first on {who}.</Notice>
        )}
        {delivery && isTimed(message) && recipients[0] && (
          <DraftWeek message={message} delivery={delivery} sign={recipients[0].id} />
        )}
      </fieldset>
      <details>
        <summary>More options</summary>
        <div class="fields">
          <Input
            label="Name of the message"
            value={textAt(message, ["id"])}
            placeholder="Its first words"
            onChange={setField("id")}
          />
          <div class="pair">
            <Input
              label="Slot"
              type="code"
              value={draft.slot ?? ""}
              placeholder={delivery?.place.slot ?? "Plain"}
              onChange={(slot) => onDraft({ slot })}
            />
            <Input
              label="Priority"
              type="code"
              value={textAt(message, ["priority"])}
              placeholder={String(delivery?.priority ?? 0)}
              onChange={setField("priority")}
            />
          </div>
        </div>
      </details>
    </>
  );
}

function DraftWeek(props: { message: Document; delivery: Delivery; sign: string }): VNode | null {
  const { message: { from, until, during, priority: own }, delivery, sign } = props;
  const { place, priority = own } = delivery;
  const body = JSON.stringify({ sign, draft: { place, from, until, during, priority } });
  const { value: week } = useLoaded(() => post<Week>("week", {}, body), [body], { pauseMs: 200 });
  if (!week) return null;
  const isSeen = week.days.some(({ stretches }) => stretches.some(({ isDraft }) => isDraft));
  return (
    <>
      <h3>What {sign} will show</h3>
      {!isSeen && <Notice tone="warn">This message does not show in these seven days.</Notice>}
      <WeekView week={week} />
    </>
  );
}

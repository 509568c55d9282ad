import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Action } from "../../../../../schemas/command.ts";
import type { Retained, SignView, Week } from "../../protocol.ts";
import { command, forget } from "../actions.ts";
import { get, post } from "../api.ts";
import type { Opening } from "../composer/draft.ts";
import { concernsOf, conditionOf } from "../condition.ts";
import { model } from "../model.ts";
import { useLoaded } from "../ui/hooks.ts";
import { useJob } from "../ui/job.tsx";
import { Badge, Button, Dialog, Notice } from "../ui/parts.tsx";
import { Screen } from "../ui/screen.tsx";
import { describeProduct } from "../words.ts";
import { Facts } from "./facts.tsx";
import { Messages } from "./messages.tsx";
import { WeekView } from "./week.tsx";

const OFFLINE = "This is what it last reported. A message sent now waits for it at the broker.";
const SILENT = "Its report is late, so it is cut off or its clock is wrong. ";
const OUT_OF_DATE = "The console has lost touch with the fleet, so this may have changed.";

interface DetailsProps {
  readonly sign: SignView;
  readonly onCompose: (opening: Opening) => void;
  readonly onPair: () => void;
  readonly onClose: () => void;
}

/** The drawer with all that is known of one sign. */
export function Details({ sign, onCompose, onPair, onClose }: DetailsProps): VNode {
  const { id, status, screen, online, product } = sign;
  const target = { scope: "sign", name: id } as const;
  const follower = useJob();
  const [ahead, setAhead] = useState(0);
  // An offline sign reports nothing of what is sent to it, so a job's end counts as a change too.
  const finished = [...model.jobs.values()].filter(({ isFinished }) => isFinished).length;
  const changes = [id, JSON.stringify(status?.slots), finished, model.isLive];
  const held = useLoaded(() => get<Retained[]>("messages", target), changes);
  const { value: week } = useLoaded(
    held.value?.some(({ when, hasEnded }) => when && !hasEnded) &&
      (() => post<Week>("week", {}, JSON.stringify({ sign: id, ahead }))),
    [held.value, ahead],
  );
  const disabled = !model.isLive;
  const button = (action: Action, label: string): VNode => (
    <Button
      disabled={disabled}
      onClick={() => command(follower, target, action)}
    >
      {label}
    </Button>
  );
  return (
    <Dialog kind="drawer" title={id} aside={<Badge {...conditionOf(sign)} />} onClose={onClose}>
      <Screen picture={screen} alt={`What ${id} shows`} absence="No picture yet" />
      <div class="stack">
        {disabled && <Notice tone="warn" title="Disconnected">{OUT_OF_DATE}</Notice>}
        {!online && (
          <Notice tone="warn" title={conditionOf(sign).label}>
            {sign.silent && SILENT}
            {OFFLINE}
          </Notice>
        )}
        {concernsOf(sign).map(({ tone, label, text }) => (
          <Notice key={text} tone={tone} title={label}>{text}</Notice>
        ))}
      </div>
      <section>
        <div class="section-title">
          <h3>Messages</h3>
          <Button
            kind="primary"
            disabled={disabled}
            onClick={() =>
              onCompose({ target })}
          >
            New message
          </Button>
        </div>
        <Messages
          sign={sign}
          held={held}
          follower={follower}
          onEdit={(place) =>
            onCompose({ edit: place })}
        />
      </section>
      {follower.notice}
      {week && (
        <section>
          <div class="section-title">
            <h3>{ahead === 0 ? "The next seven days" : "A later week"}</h3>
            <Button
              disabled={ahead === 0}
              onClick={() => setAhead(ahead - 1)}
            >
              Earlier
            </Button>
            <Button
              onClick={() =>
                setAhead(ahead + 1)}
            >
              Later
            </Button>
          </div>
          <WeekView week={week} />
        </section>
      )}
      {product && (
        <section>
          <div class="section-title">
            <h3>Product</h3>
            <Button disabled={disabled} onClick={onPair}>Change…</Button>
          </div>
          <p>{describeProduct(product)}</p>
        </section>
      )}
      {status && <Facts status={status} />}
      <div class="actions" role="group" aria-label="This sign">
        {button("refresh", "Refresh")}
        {button("identify", "Identify")}
        {!product && <Button disabled={disabled} onClick={onPair}>Pair with a product…</Button>}
        {status?.state === "stored"
          ? button("resume", "Resume")
          : button("store", "Blank for storage…")}
        {!online && (
          <Button
            disabled={disabled}
            onClick={() => forget(follower, id)}
          >
            Forget this sign…
          </Button>
        )}
      </div>
    </Dialog>
  );
}

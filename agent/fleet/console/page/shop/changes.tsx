import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { PriceChange, PricePlan } from "../../protocol.ts";
import { textAt } from "../composer/document.ts";
import { requestPreview } from "../composer/preview.tsx";
import { shownBy } from "../condition.ts";
import { model } from "../model.ts";
import { useLoaded } from "../ui/hooks.ts";
import { Segments } from "../ui/inputs.tsx";
import { Button, Notice } from "../ui/parts.tsx";
import { Screen } from "../ui/screen.tsx";
import { counted, figure } from "../words.ts";

const BATCH = 100;

interface ChangesProps {
  readonly plan: PricePlan;
  readonly answerTo: (change: PriceChange) => boolean | undefined;
  readonly onAnswer: (changes: readonly PriceChange[], isSent: boolean) => void;
}

/** What a price list would change: the doubtful prices first, each with its question. */
export function Changes({ plan, answerTo, onAnswer }: ChangesProps): VNode {
  const [limit, setLimit] = useState(BATCH);
  const [chosen, setChosen] = useState<string>();
  const { changes, unchanged, passedOver, unmatched } = plan;
  const { doubtful = [], plain = [] } = Object.groupBy(
    changes,
    ({ doubts }) => doubts.length > 0 ? "doubtful" : "plain",
  );
  const previewed = changes.find(({ sign }) => sign === chosen) ?? plain[0] ?? changes[0];
  const row = (change: PriceChange): VNode => {
    const { sign, name, price, oldPrice, doubts, notes } = change;
    const answer = answerTo(change);
    const detail = textAt(change.message, ["content", "detail"]);
    const shown = oldPrice === null && model.signs.has(sign) && shownBy(model.signs.get(sign)!);
    return (
      <li key={sign} class={doubts.length > 0 && answer === undefined ? "unanswered" : ""}>
        <button type="button" aria-pressed={change === previewed} onClick={() => setChosen(sign)}>
          <span>
            <strong>{name ?? sign}</strong> <small>{detail && `${detail} · `}{sign}</small>
          </span>
          <span class="amounts">
            {oldPrice !== price && <span>{oldPrice ?? "New"} →</span>} <b>{price}</b>
          </span>
        </button>
        {oldPrice === price && <p class="hint">The price stays. Something else on it changes.</p>}
        {shown && !shown.price && <p class="doubt">It shows “{shown.name}” now</p>}
        {[...doubts, ...notes].map((text) => <p key={text} class="doubt">{text}</p>)}
        {doubts.length > 0 && (
          <Segments
            label={`${name ?? sign} on ${sign}`}
            value={answer === undefined ? undefined : answer ? "send" : "keep"}
            options={[["keep", "Leave as it is"], ["send", "Send anyway"]]}
            onChange={(choice) => onAnswer([change], choice === "send")}
          />
        )}
      </li>
    );
  };
  const rest = [
    unchanged > 0 &&
    `${counted(unchanged, "label")} ${unchanged === 1 ? "stays" : "stay"} the same`,
    passedOver > 0 && `${counted(passedOver, "product")} with no label passed over`,
  ].filter(Boolean).join(" · ");
  return (
    <section class="changes">
      <header>
        <div>
          <h3>
            {changes.length > 0
              ? `${counted(changes.length, "label")} to change`
              : "No label changes"}
          </h3>
          <p class="hint">{rest}</p>
        </div>
        {previewed && <LabelPreview change={previewed} />}
      </header>
      {unmatched.length > 0 && (
        <Notice tone="warn" title={`${counted(unmatched.length, "label")} not in this list`}>
          What they show stays.
          <ul tabIndex={0}>
            {unmatched.map(({ sign, sku, reason }) => <li key={sign}>{sign} ({sku}): {reason}</li>)}
          </ul>
        </Notice>
      )}
      {doubtful.length > 2 && (
        <div class="actions">
          <strong>{figure(doubtful.length)} prices look doubtful</strong>
          <Button onClick={() => onAnswer(doubtful, false)}>Leave them all</Button>
          <Button onClick={() => onAnswer(doubtful, true)}>Send them all</Button>
        </div>
      )}
      <ul>{[...doubtful, ...plain].slice(0, limit).map(row)}</ul>
      {changes.length > limit && (
        <Button onClick={() => setLimit(limit + 10 * BATCH)}>Show more</Button>
      )}
    </section>
  );
}

function LabelPreview({ change: { sign, message } }: { change: PriceChange }): VNode | null {
  const format = model.signs.get(sign)?.status?.format;
  const text = JSON.stringify(message);
  const { value } = useLoaded(format && (() => requestPreview(text, format, sign)), [text, sign]);
  if (!format) return null;
  const absence = value?.errors[0]?.message ?? "Drawing…";
  return <Screen picture={value?.pages[0]} alt={`How ${sign} will look`} absence={absence} />;
}

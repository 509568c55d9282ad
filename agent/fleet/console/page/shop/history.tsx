import type { VNode } from "preact";
import type { HistoryEntry, JobView } from "../../protocol.ts";
import { get, post } from "../api.ts";
import { model } from "../model.ts";
import { confirm } from "../ui/confirm.tsx";
import { useLoaded } from "../ui/hooks.ts";
import { useJob } from "../ui/job.tsx";
import { Button, Dialog, Notice } from "../ui/parts.tsx";
import { counted, describeTime } from "../words.ts";

const MOST_NAMES = 3;

/** The labels that got prices for the same dates. */
interface Promotion {
  readonly slot: string;
  readonly when: string;
  readonly labels: readonly { sign: string; name: string; isAlone: boolean }[];
}

/** Ends promotions, and undoes what was sent. */
export function History({ onClose }: { onClose: () => void }): VNode {
  const follower = useJob();
  const { value, error } = useLoaded(
    () => get<{ isKept: boolean; entries: HistoryEntry[] }>("history"),
    [follower.job?.isFinished],
  );
  const disabled = !model.isLive || follower.job?.isFinished === false;
  const end = async ({ slot, labels }: Promotion): Promise<void> => {
    const blank = labels.filter(({ isAlone }) => isAlone).length;
    const isWanted = await confirm({
      title: "End this promotion now?",
      text: "Its labels go back to their usual prices." +
        (blank > 0 ? ` ${counted(blank, "label")} with no usual price will be blank.` : ""),
      verb: `End it on ${counted(labels.length, "label")}`,
    });
    if (!isWanted) return;
    const body = JSON.stringify({ slot, signs: labels.map(({ sign }) => sign) });
    await follower.follow("End the promotion", post<JobView>("promotion/end", {}, body));
  };
  const undo = async ({ id, title, signs }: HistoryEntry): Promise<void> => {
    const isWanted = await confirm({
      title: `Undo ${title}?`,
      text: "Each sign goes back to what it had before, and is blank if it had nothing. " +
        "One that has been changed since stays as it is.",
      verb: `Undo on ${counted(signs, "sign")}`,
    });
    if (isWanted) await follower.follow(`Undo ${title}`, post<JobView>("undo", { id }));
  };
  const promotions = findPromotions();
  return (
    <Dialog kind="tool" title="Undo, or end a promotion" onClose={onClose}>
      {follower.notice}
      <section>
        <div class="section-title">
          <h3>Promotions</h3>
        </div>
        {promotions.length === 0 && <p>No promotion is running or planned.</p>}
        <ul>
          {promotions.map((promotion) => (
            <li key={promotion.slot + promotion.when} class="slot">
              <div>
                <strong>{promotion.when}</strong>
                <small>{describeLabels(promotion)}</small>
              </div>
              <Button disabled={disabled} onClick={() => end(promotion)}>End now</Button>
            </li>
          ))}
        </ul>
      </section>
      <section>
        <div class="section-title">
          <h3>What was sent</h3>
        </div>
        {error && <Notice tone="bad">{error.message}</Notice>}
        {value?.isKept === false && <p>This console keeps no receipts, so it can undo nothing.</p>}
        {value?.isKept && value.entries.length === 0 && <p>Nothing has been sent from here yet.</p>}
        <ul>
          {value?.entries.map((entry) => {
            const { distance, date } = describeTime(entry.at) ?? {};
            return (
              <li key={entry.id} class="slot">
                <div>
                  <strong>{entry.title || "A rollout"}</strong>
                  <small>{[distance, date, counted(entry.signs, "sign")].join(" · ")}</small>
                </div>
                <Button
                  label={`Undo ${entry.title}`}
                  disabled={disabled}
                  onClick={() => undo(entry)}
                >
                  Undo
                </Button>
              </li>
            );
          })}
        </ul>
      </section>
    </Dialog>
  );
}

function findPromotions(): Promotion[] {
  const labels = model.sorted().flatMap(({ id, status }) =>
    (status?.slots ?? []).filter(({ isPromotion }) => isPromotion).map(({ place, summary }) => ({
      sign: id,
      slot: place?.slot ?? "",
      when: summary?.when ?? "With no end",
      name: summary?.name ?? id,
      isAlone: status?.slots.length === 1,
    }))
  );
  return [...Map.groupBy(labels, ({ slot, when }) => `${slot}/${when}`).values()]
    .map((labels) => ({ slot: labels[0]!.slot, when: labels[0]!.when, labels }));
}

function describeLabels({ labels }: Promotion): string {
  const names = [...new Set(labels.map(({ name }) => name))];
  const listed = names.slice(0, MOST_NAMES).join(", ") +
    (names.length > MOST_NAMES ? " and more" : "");
  return `${counted(labels.length, "label")}: ${listed}`;
}

import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { JobView, PriceOptions, PricePlan } from "../../protocol.ts";
import { post } from "../api.ts";
import { model } from "../model.ts";
import { useLoaded } from "../ui/hooks.ts";
import { dropTarget, FileButton } from "../ui/inputs.tsx";
import { useJob } from "../ui/job.tsx";
import { Button, Dialog, Notice } from "../ui/parts.tsx";
import { counted } from "../words.ts";
import { Changes } from "./changes.tsx";
import { PriceSettings } from "./settings.tsx";

const ACCEPTED_FILES = ".csv,.tsv,.txt,.xlsx,.xls,.ods";

interface PricesProps {
  readonly onPair: () => void;
  readonly onClose: () => void;
}

/** Takes a price list, shows what it would change, and sends that. */
export function Prices({ onPair, onClose }: PricesProps): VNode {
  const [file, setFile] = useState<File>();
  const [template, setTemplate] = useState<File>();
  const [options, setOptions] = useState<PriceOptions>({});
  const [round, setRound] = useState(0);
  const [isAsking, setAsking] = useState(false);
  /** By sign and price, so that an answer never stands for another price than it was given on. */
  const [answers, setAnswers] = useState<ReadonlyMap<string, boolean>>(new Map());
  const follower = useJob({ canDismiss: false });
  const formOf = (more: object = {}): FormData => {
    const form = new FormData();
    form.set("file", file!);
    if (template) form.set("template", template);
    form.set("options", JSON.stringify({ ...options, ...more }));
    return form;
  };
  const { value: plan, error, isBusy } = useLoaded(
    file && (() => post<PricePlan>("prices/plan", {}, formOf())),
    [file, template, options, round],
    { pauseMs: 250 },
  );
  // Next week's list has the same columns, and needs no choosing.
  const layoutKey = plan && `placard-columns:${JSON.stringify(plan.columnNames)}`;
  useLayoutEffect(() => {
    const remembered = layoutKey && !isBusy && !options.columns && localStorage.getItem(layoutKey);
    if (remembered) setOptions({ ...options, ...JSON.parse(remembered) });
  }, [plan]);
  const take = async (chosen: File): Promise<void> => {
    // A copy, as a browser refuses to read a file that was saved again after it was chosen.
    setFile(new File([await chosen.arrayBuffer()], chosen.name));
    setOptions({ ...options, sheet: undefined, columns: undefined });
    setAnswers(new Map());
    setAsking(false);
    follower.dismiss();
  };

  const changes = plan?.changes ?? [];
  const answerTo = ({ sign, price }: PricePlan["changes"][number]): boolean | undefined =>
    answers.get(`${sign}/${price}`);
  const doubtful = changes.filter(({ doubts }) => doubts.length > 0);
  const open = doubtful.filter((change) => answerTo(change) === undefined).length;
  const count = changes.length - doubtful.filter((change) => !answerTo(change)).length;
  const send = async (): Promise<void> => {
    setAsking(open > 0);
    if (open > 0) return document.querySelector<HTMLElement>(".unanswered input")?.focus();
    const accepted = doubtful.filter(answerTo).map(({ sign }) => sign);
    const { columns, decimalComma, currency } = options;
    if (!template && (columns ?? decimalComma ?? currency) !== undefined) {
      const choices = { columns: plan!.columns, decimalComma, currency };
      localStorage.setItem(layoutKey!, JSON.stringify(choices));
    }
    const form = formOf({ version: plan!.version, accepted });
    await follower.follow(`Send ${file!.name}`, post<JobView>("prices/send", {}, form));
  };
  const again = (): void => {
    follower.dismiss();
    setRound(round + 1);
  };

  const footer = follower.job
    ? (
      <>
        {follower.job.tone === "bad" && <Button onClick={again}>Check the list again</Button>}
        <Button kind="primary" onClick={onClose}>Done</Button>
      </>
    )
    : changes.length > 0 && (
      <>
        <p class="field-problem" role="alert">
          {isAsking && open > 0 && `First decide on ${counted(open, "doubtful price")}`}
        </p>
        <Button
          kind="primary"
          disabled={isBusy || !model.isLive || count + open === 0}
          onClick={send}
        >
          {open > 0 ? "Send" : `Send to ${counted(count, "label")}`}
        </Button>
      </>
    );
  return (
    <Dialog kind="tool wide" title="Price list" footer={footer} onClose={onClose}>
      {follower.notice}
      {follower.job?.isFinished && follower.job.tone !== "bad" && (
        <p class="hint">To take this back later, choose “Undo…” at the top of the page.</p>
      )}
      <div class="fields" hidden={!!follower.job} aria-busy={isBusy} {...dropTarget(take)}>
        <div class={file ? "drop chosen" : "drop"}>
          <strong>{file?.name ?? "Drop this week's price list here"}</strong>
          {!file && (
            <p class="hint">
              A spreadsheet, a CSV file, or an export from Shopify, WooCommerce or Square. You see
              what changes before anything is sent.
            </p>
          )}
          <FileButton accept={ACCEPTED_FILES} kind={file ? undefined : "primary"} onFile={take}>
            {file ? "Choose another…" : "Choose a file…"}
          </FileButton>
        </div>
        <div class="stack" role="status">
          {isBusy && !plan && <Notice tone="quiet" isBusy>Reading the list</Notice>}
          {error && <Notice tone="bad" title="This list cannot be read">{error.message}</Notice>}
          {plan && plan.errors.length > 0 && <Errors plan={plan} onPair={onPair} />}
        </div>
        {plan && (
          <PriceSettings
            plan={plan}
            options={options}
            template={template}
            onChange={(part) => setOptions({ ...options, ...part })}
            onTemplate={setTemplate}
          />
        )}
        {plan?.errors.length === 0 && (
          <Changes
            plan={plan}
            answerTo={answerTo}
            onAnswer={(changes, isSent) => {
              const given = changes.map(({ sign, price }) => [`${sign}/${price}`, isSent] as const);
              setAnswers(new Map([...answers, ...given]));
            }}
          />
        )}
      </div>
    </Dialog>
  );
}

function Errors({ plan: { errors }, onPair }: { plan: PricePlan; onPair: () => void }): VNode {
  return (
    <Notice tone="warn" title="Nothing can be sent yet">
      {errors.map(({ path, message }) => (
        <p key={path + message}>{path.startsWith("row") && `In ${path}: `}{message}</p>
      ))}
      {errors[0]?.path === "pairs" && <Button kind="link" onClick={onPair}>Pair a label</Button>}
    </Notice>
  );
}

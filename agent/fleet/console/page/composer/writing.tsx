import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Catalog, Format, JobView, Retained } from "../../protocol.ts";
import { get, post } from "../api.ts";
import { model } from "../model.ts";
import { useLoaded } from "../ui/hooks.ts";
import { Segments } from "../ui/inputs.tsx";
import { Button, Notice } from "../ui/parts.tsx";
import { counted, describeFormat } from "../words.ts";
import { isTimed, planDelivery } from "./delivery.ts";
import { type Editing, parseMessage, printMessage } from "./document.ts";
import type { Draft } from "./draft.ts";
import { Editor, selectSpan } from "./editor.tsx";
import { Findings, gradedOf } from "./findings.tsx";
import { Form, missingField } from "./form.tsx";
import { CUT_PAUSE_MS } from "./photo.tsx";
import { Placement } from "./placement.tsx";
import { formatsOf, previewFor, PreviewPages } from "./preview.tsx";
import { Recipient } from "./recipient.tsx";
import { send } from "./send.ts";

const TYPING_PAUSE_MS = 200;

interface WritingProps {
  readonly draft: Draft;
  readonly catalog: Catalog | undefined;
  readonly setDraft: (change: (draft: Draft) => Draft) => void;
  readonly onStartOver: () => void;
  readonly onSent: (job: JobView) => void;
}

/** A draft's form or JSON beside its preview, and the button that sends it. */
export function Writing({ draft, catalog, setDraft, onStartOver, onSent }: WritingProps): VNode {
  const { text = "", target, base } = draft;
  const message = useMemo(() => parseMessage(text), [text]);
  const recipients = target ? model.membersOf(target) : [];
  const onDraft = (part: Partial<Draft>): void => setDraft((old) => ({ ...old, ...part }));
  const onChange: Editing["onChange"] = (change) =>
    setDraft((old) => ({ ...old, text: printMessage(change(parseMessage(old.text!) ?? {})) }));

  const [formatName, setFormatName] = useState("");
  const inUse = formatsOf(recipients);
  const formats = inUse.length > 0 ? inUse : spareFormats(draft, catalog);
  const format = formats.find((one) => describeFormat(one) === formatName) ?? formats[0];
  const lack = lackOf(draft, message);
  const draw = () => previewFor(text, format!, inUse, recipients[0]?.id);
  const preview = useLoaded(
    !lack && format && draw,
    [text, JSON.stringify([format, inUse]), recipients[0]?.id],
    { pauseMs: TYPING_PAUSE_MS },
  );
  const findings = gradedOf(preview.value);

  const readHeld = () => get<Retained[]>("messages", { ...target });
  const held = useLoaded(
    target && target.name !== "" && readHeld,
    [JSON.stringify([target, recipients[0]?.status?.slots]), recipients[0]?.screen?.url],
  );
  const delivery = target && planDelivery(draft, message, held.value ?? [], recipients);
  const isOvertaken = delivery?.isEdit && held.value && !held.isBusy &&
    delivery.occupant?.version !== base?.version;

  const [refusal, setRefusal] = useState<string>();
  const [isSending, setSending] = useState(false);
  useEffect(() => setRefusal(undefined), [draft]);
  /** A retained message replaces the good one at the broker, so only one that draws is sent. */
  const checkAndSend = async (): Promise<void> => {
    if (!target?.name) {
      document.getElementById("recipient")?.focus();
      throw new Error("Choose which sign shows this");
    }
    if (lack) throw new Error(lack);
    if (draft.isScheduled && !isTimed(message)) throw new Error("Choose its days, hours or dates");
    await post("address", { ...delivery!.place });
    const [error] = gradedOf(preview.isBusy || !preview.value ? await draw() : preview.value);
    if (error?.tone === "bad") {
      if (error.span) selectSpan(error.span);
      throw new Error(`This cannot be sent: ${error.message}`);
    }
    // A login that may not read slots can still send, with no check of what they hold.
    const known = await readHeld().catch(() => undefined);
    const plan = planDelivery(draft, message, known ?? [], recipients);
    const version = plan.isEdit ? base?.version : known && (plan.occupant?.version ?? "none");
    const job = await send(text, plan, version);
    if (!job) return;
    if (plan.isEdit) onDraft({ base: { ...base!, version: "any" } });
    onSent(job);
  };
  const latest = useRef(checkAndSend);
  latest.current = checkAndSend;
  const submit = async (): Promise<void> => {
    if (isSending || !model.isLive) return;
    setSending(true);
    // A picture is cut a moment after it was last moved.
    if (draft.crops) await new Promise((resolve) => setTimeout(resolve, 2 * CUT_PAUSE_MS));
    await latest.current().catch(({ message }: Error) => setRefusal(message));
    setSending(false);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    void submit();
  };

  const isForm = draft.view === "form" && message !== undefined;
  const reach = recipients.length > 1 ? ` to ${counted(recipients.length, "sign")}` : "";
  return (
    <div class="writing" onKeyDown={onKeyDown}>
      <section class="proof" aria-label="Preview">
        <PreviewPages preview={preview} absence={lack ?? ""} />
        {formats.length > 1 && format && (
          <select
            aria-label="Size of the preview"
            value={describeFormat(format)}
            onChange={(event) => setFormatName(event.currentTarget.value)}
          >
            {formats.map(describeFormat).map((name) => <option key={name}>{name}</option>)}
          </select>
        )}
        <Findings findings={findings} subject={isForm ? message : text} />
      </section>
      <div class="fields">
        {isOvertaken && base?.version !== "any" && (
          <Notice tone="warn" title="Someone else has changed this message">
            <Button kind="link" onClick={onStartOver}>Drop my changes and load theirs</Button>
          </Notice>
        )}
        <div class="bar">
          <Recipient target={target} onChange={(target) => onDraft({ target })} />
          <Segments
            label="View"
            value={isForm ? "form" : "json"}
            options={[["form", "Form"], ["json", "JSON"]]}
            onChange={(view) => onDraft({ view })}
          />
        </div>
        {isForm
          ? (
            <Form
              message={message}
              onChange={onChange}
              labels={draft.labels ?? {}}
              errors={preview.value?.errors ?? []}
              format={format}
              crops={draft.crops ?? {}}
              onCrop={(path, crop) => onDraft({ crops: { ...draft.crops, [path]: crop } })}
            />
          )
          : (
            <Editor
              text={text}
              marks={preview.isBusy
                ? []
                : findings.flatMap(({ span, tone }) => span ? { ...span, tone } : [])}
              onChange={(text) => onDraft({ text, view: "json", crops: undefined })}
            />
          )}
        {message && <Placement {...{ message, onChange, draft, delivery, recipients, onDraft }} />}
      </div>
      <footer>
        <p class="field-problem" role="alert">{refusal}</p>
        {text !== base?.text && (
          <Button onClick={onStartOver}>{base ? "Discard changes" : "Start over"}</Button>
        )}
        <button
          type="button"
          class="primary"
          aria-keyshortcuts="Control+Enter"
          aria-busy={isSending}
          disabled={!model.isLive}
          onClick={submit}
        >
          {model.isLive ? `Send${reach}` : "Disconnected"}
        </button>
      </footer>
    </div>
  );
}

/** Says what a draft still needs before there is anything to draw. */
function lackOf({ text = "" }: Draft, message: Editing["message"] | undefined): string | undefined {
  const { content = text } = message ?? {};
  if (typeof content === "string" && content.trim() === "") return "Write a message first";
  const field = message && missingField(message);
  if (field?.kind === "image") return "Choose a picture first";
  return field && `Fill in the ${field.label.toLowerCase()} first`;
}

/** With no recipient known, the size that the design was made for comes first. */
function spareFormats({ format }: Draft, catalog: Catalog | undefined): Format[] {
  const all = [...format ? [format] : [], ...catalog?.formats ?? []];
  return [...Map.groupBy(all, describeFormat).values()].map(([format]) => format!);
}

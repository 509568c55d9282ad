import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { sniffFormat } from "../../../../../schemas/image_format.ts";
import { decodeText, looksBinary } from "../../../../../schemas/text_encoding.ts";
import type { Catalog, Editable, Place } from "../../protocol.ts";
import { get } from "../api.ts";
import { model } from "../model.ts";
import { useLoaded } from "../ui/hooks.ts";
import { dropTarget } from "../ui/inputs.tsx";
import { useJob } from "../ui/job.tsx";
import { Button, Dialog, Notice } from "../ui/parts.tsx";
import { Screen } from "../ui/screen.tsx";
import { describeTarget } from "../words.ts";
import { printMessage } from "./document.ts";
import { type Draft, loadDraft, type Opening, rememberOpening, saveDraft } from "./draft.ts";
import { Gallery } from "./gallery.tsx";
import { openPicture } from "./photo.tsx";
import { formatsOf } from "./preview.tsx";
import { Recipient } from "./recipient.tsx";
import { Writing } from "./writing.tsx";

const LARGEST_TEXT_BYTES = 16 * 2 ** 20;

interface ComposerProps {
  readonly opening: Opening;
  readonly onClose: () => void;
}

/** The dialog in which a message is chosen, written and sent. Closing it keeps the draft. */
export function Composer({ opening, onClose }: ComposerProps): VNode {
  const { edit, target } = opening;
  const [draft, setDraft] = useState<Draft>(() => (
    { view: "form", ...loadDraft(opening), ...target && { target } }
  ));
  const [restored] = useState(draft.text);
  const [problem, setProblem] = useState<string>();
  const [isKept, setKept] = useState(true);
  const { value: catalog } = useLoaded(() => get<Catalog>("catalog"), []);
  const follower = useJob({ canDismiss: false });
  const isSent = follower.job !== undefined && follower.job.tone !== "bad";
  const change = (part: Partial<Draft>): void => setDraft((old) => ({ ...old, ...part }));
  const attempt = (work: Promise<Partial<Draft>>): Promise<void> =>
    work.then((part) => {
      setDraft({ view: "form", target: draft.target, ...part });
      setProblem(undefined);
    }, ({ message }: Error) => setProblem(message));
  const startOver = (): Promise<void> => attempt(edit ? load(edit) : Promise.resolve({}));

  useLayoutEffect(() => {
    rememberOpening(opening);
    if (edit && draft.text === undefined) void startOver();
    return () => rememberOpening(undefined);
  }, []);
  useLayoutEffect(() => setKept(saveDraft(opening, isSent ? undefined : draft)), [draft, isSent]);

  const recipients = draft.target ? model.membersOf(draft.target) : [];
  const openFile = (file: File): Promise<void> => attempt(draftOfFile(file));
  const isWriting = draft.text !== undefined && !follower.job;
  return (
    <Dialog kind="composer" title={edit ? "Edit the message" : "New message"} onClose={onClose}>
      {problem && (
        <div role="alert">
          <Notice tone="bad">{problem}</Notice>
        </div>
      )}
      {!isKept && <Notice tone="warn">This draft is too large to survive a reload.</Notice>}
      {isWriting && draft.text === restored && (
        <Notice tone="quiet">This is your draft from earlier. It has not been sent.</Notice>
      )}
      {isWriting && (
        <Writing
          draft={draft}
          catalog={catalog}
          setDraft={setDraft}
          onStartOver={startOver}
          onSent={(job) =>
            follower.follow(`Send to ${describeTarget(draft.target!)}`, Promise.resolve(job))}
        />
      )}
      {draft.text === undefined && !edit && (
        <div class="choosing" {...dropTarget(openFile)}>
          <Recipient
            target={draft.target}
            onChange={(target) => change({ target })}
          />
          <Gallery
            catalog={catalog}
            format={formatsOf(recipients)[0]}
            onChoose={change}
            onFile={openFile}
          />
        </div>
      )}
      {follower.job && (
        <div class="outcome">
          {recipients.length === 1 && (
            <>
              <h3>On {recipients[0]!.id} now</h3>
              <Screen picture={recipients[0]!.screen} alt="Its screen" absence="No picture yet" />
            </>
          )}
          {follower.notice}
          <div class="actions">
            {!isSent && <Button onClick={follower.dismiss}>Back to the message</Button>}
            <button type="button" class="primary" ref={focus} onClick={onClose}>Done</button>
          </div>
        </div>
      )}
    </Dialog>
  );
}

function focus(element: HTMLElement | null): void {
  queueMicrotask(() => element?.focus());
}

async function load(place: Place): Promise<Partial<Draft>> {
  const { text, version } = await get<Editable>("message", { ...place });
  return { text, target: { scope: place.scope, name: place.name }, base: { place, version, text } };
}

/** A picture opens for cropping, and a text file for editing. */
async function draftOfFile(file: File): Promise<Partial<Draft>> {
  const bytes = new Uint8Array(await file.slice(0, LARGEST_TEXT_BYTES).arrayBuffer());
  if (sniffFormat(bytes)) {
    const { crop } = await openPicture(file);
    const content = { type: "image", data: crop.source, fit: "contain" };
    return { text: printMessage({ content }), crops: { content: crop } };
  }
  const text = decodeText(bytes);
  if (file.size > LARGEST_TEXT_BYTES || looksBinary(text)) {
    throw new Error(`${file.name} is neither a picture nor a text that a sign can show`);
  }
  const isMarkdown = /\.(md|markdown)$/i.test(file.name);
  return { text: isMarkdown ? printMessage({ content: { type: "markdown", text } }) : text };
}

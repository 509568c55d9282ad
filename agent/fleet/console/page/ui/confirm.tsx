import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { Select } from "./inputs.tsx";
import { Button, useModal } from "./parts.tsx";

/** What to ask before something is done that is hard to take back. */
export interface Question {
  readonly title: string;
  readonly text: string;
  /** The words on the button that goes ahead. */
  readonly verb: string;
  /** Whether going ahead loses nothing. */
  readonly isHarmless?: boolean;
  readonly choices?: { readonly label: string; readonly names: readonly string[] };
}

interface Asked extends Question {
  answer(choice: number | undefined): void;
}

let show: (asked: Asked | undefined) => void;

/** Resolves to the index of the choice (0 if none is offered), or to undefined if cancelled. */
export async function choose(question: Question): Promise<number | undefined> {
  const choice = await new Promise<number | undefined>((answer) => show({ ...question, answer }));
  show(undefined);
  return choice;
}

/** Resolves to whether the user goes ahead. */
export async function confirm(question: Question): Promise<boolean> {
  return await choose(question) !== undefined;
}

/** Where questions appear. The page has one. */
export function Questions(): VNode | null {
  const [asked, setAsked] = useState<Asked>();
  useLayoutEffect(() => void (show = setAsked), []);
  return asked ? <Confirmation key={asked.title} {...asked} /> : null;
}

function Confirmation({ title, text, verb, isHarmless, choices, answer }: Asked): VNode {
  const dialog = useModal();
  const [choice, setChoice] = useState("0");
  return (
    <dialog
      ref={dialog}
      class="confirm"
      role="alertdialog"
      aria-labelledby="confirm-title"
      aria-describedby="confirm-text"
      onClose={() => answer(undefined)}
    >
      <h2 id="confirm-title">{title}</h2>
      <p id="confirm-text">{text}</p>
      {choices && (
        <Select
          label={choices.label}
          value={choice}
          options={choices.names.map((name, index) => [String(index), name])}
          onChange={setChoice}
        />
      )}
      <div class="actions">
        <button type="button" id="confirm-no" autofocus onClick={() => answer(undefined)}>
          Cancel
        </button>
        <Button kind={isHarmless ? "primary" : "danger"} onClick={() => answer(Number(choice))}>
          {verb}
        </Button>
      </div>
    </dialog>
  );
}

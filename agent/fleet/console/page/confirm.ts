import { byId, dialogById, element } from "./dom.ts";

const dialog = dialogById("confirm");
const choice = byId<HTMLSelectElement>("confirm-choice");
const YES = "yes";
byId("confirm-no").addEventListener("click", () => dialog.close());
byId("confirm-yes").addEventListener("click", () => dialog.close(YES));

/** What to ask before something is done that is hard to take back. */
export interface Question {
  readonly title: string;
  readonly text: string;
  /** The words on the button that goes ahead. */
  readonly verb: string;
  readonly choices?: readonly string[];
}

/** Resolves to the index of the choice (0 if none is offered), or to undefined if cancelled. */
export async function ask(question: Question): Promise<number | undefined> {
  const { title, text, verb, choices = [] } = question;
  byId("confirm-title").textContent = title;
  byId("confirm-text").textContent = text;
  byId("confirm-yes").textContent = verb;
  byId("confirm-field").hidden = choices.length === 0;
  choice.replaceChildren(...choices.map((label) => element("option", {}, label)));
  dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  return dialog.returnValue === YES ? Math.max(choice.selectedIndex, 0) : undefined;
}

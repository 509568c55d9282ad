import type { Action } from "../../../../schemas/command.ts";
import type { Target } from "../../../../schemas/topics.ts";
import { clear, command } from "./actions.ts";
import { concernsOf, conditionOf } from "./condition.ts";
import { byId, dialogById, notice, onButton, setBadge, setChildren, setText } from "./dom.ts";
import { factTables, slotList } from "./facts.ts";
import { showScreen } from "./screen.ts";
import { JobNotice } from "./job_notice.ts";
import type { Model } from "./model.ts";

const OFFLINE = "This is what it last reported. A message sent now waits for it at the broker.";
const OUT_OF_DATE = "The console has lost touch with the fleet, so this may have changed.";

/** The drawer with all that is known of one sign. */
export class Details {
  readonly #dialog = dialogById("details");
  readonly #actions = byId("details-actions");
  readonly #storeButton = this.#actions.querySelector<HTMLButtonElement>("[value=store]")!;
  readonly #model: Model;
  readonly #notice: JobNotice;
  #id = "";

  constructor(model: Model, compose: (target: Target) => void) {
    this.#model = model;
    this.#notice = new JobNotice(byId("details-job"), model);
    model.onChange(() => this.#dialog.open && this.#show());
    onButton(this.#actions, (value) => {
      const target = { scope: "sign", name: this.#id } as const;
      if (value === "compose") compose(target);
      else void command(model, this.#notice, target, value as Action);
    });
    onButton(byId("details-slots"), (place) => clear(model, this.#notice, [JSON.parse(place)]));
  }

  open(id: string): void {
    this.#id = id;
    this.#notice.dismiss();
    showScreen(byId("details-stage"), undefined, "");
    this.#show();
    this.#dialog.showModal();
    this.#dialog.querySelector(".body")?.scrollTo(0, 0);
  }

  #show(): void {
    const sign = this.#model.signs.get(this.#id);
    if (!sign) return this.#dialog.close();
    const { isLive } = this.#model;
    const { id, status, screen, online } = sign;
    const hadFocus = this.#dialog.contains(document.activeElement);
    setText(byId("details-name"), id);
    setBadge(byId("details-state"), conditionOf(sign));
    showScreen(byId("details-stage"), screen, screen ? `What ${id} shows` : "No picture yet");
    setChildren(byId("details-alerts"), [
      ...isLive ? [] : [notice("warn", "Disconnected", OUT_OF_DATE)],
      ...!online ? [notice("warn", "Offline", OFFLINE)] : [],
      ...concernsOf(sign).map(({ tone, label, text }) => notice(tone, label, text)),
    ]);
    const isStored = status?.state === "stored";
    this.#storeButton.value = isStored ? "resume" : "store";
    setText(this.#storeButton, isStored ? "Resume" : "Store");
    for (const button of this.#actions.querySelectorAll("button")) button.disabled = !isLive;
    setChildren(byId("details-slots"), status ? slotList(status, isLive) : []);
    setChildren(byId("details-facts"), status ? factTables(status) : []);
    // The button that had the focus goes with the slot that it cleared.
    if (hadFocus && !this.#dialog.contains(document.activeElement)) {
      this.#actions.querySelector("button")?.focus({ preventScroll: true });
    }
  }
}

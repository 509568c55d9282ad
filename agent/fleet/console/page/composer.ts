import type { Target } from "../../../../schemas/topics.ts";
import type { Catalog, JobView } from "../protocol.ts";
import { clear, describeTarget } from "./actions.ts";
import { Address } from "./address.ts";
import { post, request } from "./api.ts";
import { byId, dialogById, setText } from "./dom.ts";
import { Draft } from "./draft.ts";
import { JobNotice } from "./job_notice.ts";
import type { Model } from "./model.ts";
import { Proof } from "./proof.ts";
import { signCount } from "./words.ts";

const EMPTY = { path: "", message: "Write a message first, or pick an example" };

/** The dialog in which a message is written, previewed and sent. Closing it keeps the draft. */
export class Composer {
  readonly #dialog = dialogById("composer");
  readonly #sendButton = byId<HTMLButtonElement>("send");
  readonly #clearButton = byId<HTMLButtonElement>("clear-slot");
  readonly #draft: Draft = new Draft((madeFor) => this.#proof.drawSoon(madeFor));
  readonly #proof: Proof = new Proof(this.#draft);
  readonly #model: Model;
  readonly #address: Address;
  readonly #notice: JobNotice;
  #catalog: Catalog | undefined;
  #origin = "";
  #isSending = false;

  constructor(model: Model) {
    this.#model = model;
    this.#address = new Address(model, () => this.#show());
    this.#notice = new JobNotice(byId("composer-job"), model);
    model.onChange(() => this.#dialog.open && this.#show());
    this.#sendButton.addEventListener("click", () => this.#send());
    this.#clearButton.addEventListener("click", async () => {
      if (await this.#address.check()) await clear(model, this.#notice, [this.#address.place]);
    });
    this.#dialog.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.#sendButton.click();
    });
  }

  async open(target: Target): Promise<void> {
    // Opened again from the same place, it keeps an address that was typed by hand.
    const origin = JSON.stringify(target);
    if (origin !== this.#origin) this.#address.set(target);
    this.#origin = origin;
    this.#notice.dismiss();
    this.#show();
    this.#dialog.showModal();
    this.#draft.focus();
    if (this.#catalog) return;
    // If this fails the composer works without examples, and asks again when next opened.
    this.#catalog = await request("catalog").then((answer) => answer.json()).catch(() => undefined);
    this.#draft.offer(this.#catalog?.examples ?? []);
    this.#show();
  }

  #show(): void {
    const { place } = this.#address;
    const { isLive } = this.#model;
    const members = this.#model.membersOf(place);
    const formats = members.flatMap(({ status }) => status?.format ?? []);
    this.#proof.offer(formats, this.#catalog?.formats ?? []);
    const reach = members.length > 0 ? signCount(members.length) : `an unknown ${place.scope}`;
    const label = place.name === "" || this.#model.signs.size === 0 ? "Send" : `Send to ${reach}`;
    setText(this.#sendButton, isLive ? label : "Disconnected");
    this.#sendButton.disabled = this.#clearButton.disabled = !isLive;
  }

  /** A retained message replaces the good one at the broker, so only one that draws is sent. */
  async #send(): Promise<void> {
    if (this.#isSending) return;
    this.#isSending = true;
    try {
      const { place, priority } = this.#address;
      const { payload } = this.#draft;
      if (!await this.#address.check()) return;
      let canBeDrawn: boolean | undefined;
      // A sign of a new size that joins just now starts the preview over.
      do {
        canBeDrawn = await this.#proof.draw();
      } while (canBeDrawn === undefined && payload === this.#draft.payload);
      if (payload === undefined) this.#draft.showFindings({ errors: [EMPTY], warnings: [] });
      if (!canBeDrawn || payload !== this.#draft.payload) return this.#draft.focus();
      const started = post<JobView>("send", { ...place, priority }, payload);
      await this.#notice.follow(`Send to ${describeTarget(place)}`, started);
    } finally {
      this.#isSending = false;
    }
  }
}

import { EVERY_SIGN } from "../../../../schemas/topics.ts";
import type { SignView } from "../protocol.ts";
import { concernsOf, conditionOf } from "./condition.ts";
import { element, setBadge, setText } from "./dom.ts";
import { releaseScreen, showScreen } from "./screen.ts";

/** One sign on the wall. */
export class Card {
  readonly item: HTMLLIElement;
  readonly button: HTMLButtonElement;
  readonly #stage = element("span", { class: "stage", "aria-hidden": "true" });
  readonly #badge = element("span", { class: "badge" });
  readonly #note = element("span", { class: "note" });
  #sign: SignView | undefined;

  constructor(id: string) {
    const name = element("span", { class: "name", title: id }, id);
    const attributes = { class: "card", value: id, tabindex: "-1", "aria-haspopup": "dialog" };
    this.button = element("button", attributes, this.#stage, name, this.#badge, this.#note);
    this.item = element("li", {}, this.button);
  }

  show(sign: SignView): void {
    if (sign === this.#sign) return;
    this.#sign = sign;
    const condition = conditionOf(sign);
    const [concern] = concernsOf(sign);
    showScreen(this.#stage, sign.screen, sign.screen ? "" : "No picture yet");
    setBadge(this.#badge, condition);
    this.#note.title = concern?.text ?? summarize(sign);
    setText(this.#note, this.#note.title);
    this.#note.dataset.tone = concern?.tone ?? "quiet";
    this.button.dataset.tone = condition.tone;
    this.button.classList.toggle("offline", !sign.online);
  }

  remove(): void {
    releaseScreen(this.#stage);
    this.item.remove();
  }
}

function summarize({ status }: SignView): string {
  if (!status) return "Waiting for its first report";
  const { groups, format, temperature } = status;
  return [
    groups.filter((group) => group !== EVERY_SIGN).join(", "),
    format && `${format.width} × ${format.height}`,
    temperature !== null && `${Math.round(temperature)} °C`,
  ].filter(Boolean).join(" · ");
}

import { EVERY_SIGN } from "../../../../schemas/topics.ts";
import type { SignView } from "../protocol.ts";
import { byId, element, pickSegment, segment, setChildren, setText } from "./dom.ts";
import { addressOf, type Filter, NO_FILTER, parseFilter, STATE_FILTERS } from "./filter.ts";
import { figure } from "./words.ts";

const ALARMING_TONES: Partial<Record<string, string>> = { offline: "warn", problems: "bad" };

/** The controls above the wall. The filter lives in the page's address, so a link can keep it. */
export class FilterBar {
  readonly #search = byId<HTMLInputElement>("search");
  readonly #group = byId<HTMLSelectElement>("group");
  readonly #states = byId("states");
  readonly #counts = new Map<Filter["state"], HTMLElement>();
  filter = parseFilter(location.search);

  constructor(onChange: () => void) {
    const change = (part: Partial<Filter>): void => {
      this.filter = { ...this.filter, ...part };
      onChange();
      history.replaceState(null, "", addressOf(this.filter));
    };
    for (const [state, { label }] of Object.entries(STATE_FILTERS)) {
      const count = element("span", { class: "count" });
      this.#counts.set(state as Filter["state"], count);
      this.#states.append(segment("state", state, label, " ", count));
    }
    this.#search.value = this.filter.text;
    this.#search.addEventListener("input", () => change({ text: this.#search.value }));
    this.#group.addEventListener("change", () => change({ group: this.#group.value }));
    this.#states.addEventListener("change", ({ target }) => {
      change({ state: (target as HTMLInputElement).value as Filter["state"] });
    });
    byId("reset-filters").addEventListener("click", () => {
      this.#search.value = "";
      change(NO_FILTER);
      this.focus();
    });
  }

  focus(): void {
    this.#search.focus();
    this.#search.select();
  }

  /** Offers these groups, and counts each state among these signs. */
  show(groups: readonly string[], signs: readonly SignView[]): void {
    const { group, state } = this.filter;
    const options = [...new Set([EVERY_SIGN, ...groups, group])].map((value) =>
      element("option", { value }, value === EVERY_SIGN ? "All groups" : value)
    );
    setChildren(this.#group, options);
    if (this.#group.value !== group) this.#group.value = group;
    pickSegment(this.#states, state);
    for (const [name, label] of this.#counts) {
      const count = signs.filter(STATE_FILTERS[name].admits).length;
      setText(label, figure(count));
      label.dataset.tone = (count > 0 && ALARMING_TONES[name]) || "quiet";
    }
  }
}

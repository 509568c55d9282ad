import { EVERY_SIGN, type Target } from "../../../../schemas/topics.ts";
import type { Place } from "../protocol.ts";
import { ApiError, post } from "./api.ts";
import { byId, element, pickSegment, segment, setChildren, setText } from "./dom.ts";
import type { Model } from "./model.ts";

const MOST_SUGGESTIONS = 50;

/** The composer's fields that say where a message goes, and how it ranks there. */
export class Address {
  readonly #scopes = byId("scope");
  readonly #fields = {
    name: byId<HTMLInputElement>("name"),
    slot: byId<HTMLInputElement>("slot"),
    priority: byId<HTMLInputElement>("priority"),
  };
  readonly #model: Model;
  #scope: Target["scope"] = "group";

  constructor(model: Model, onChange: () => void) {
    this.#model = model;
    this.#scopes.append(segment("scope", "sign", "Sign"), segment("scope", "group", "Group"));
    this.#scopes.addEventListener("change", ({ target }) => {
      const scope = (target as HTMLInputElement).value as Target["scope"];
      this.set({ scope, name: "" });
      onChange();
    });
    for (const field of Object.values(this.#fields)) {
      field.addEventListener("input", () => {
        this.#show();
        onChange();
      });
    }
  }

  get place(): Place {
    const { name, slot } = this.#fields;
    return { scope: this.#scope, name: name.value.trim(), slot: slot.value.trim() || undefined };
  }

  /** As typed. Without one, the message keeps its own. */
  get priority(): string | undefined {
    return this.#fields.priority.value.trim() || undefined;
  }

  set({ scope, name }: Target): void {
    this.#scope = scope;
    this.#fields.name.value = name;
    this.#show();
  }

  /** Has the server check the fields, and shows at its field what is wrong with one. */
  async check(): Promise<boolean> {
    try {
      await post("address", { ...this.place, priority: this.priority });
      return true;
    } catch (error) {
      const [problem] = error instanceof ApiError ? error.errors : [];
      setText(byId("address-problem"), problem?.message ?? "The address cannot be checked");
      const field = Object.values(this.#fields).find(({ id }) => id === problem?.path);
      field?.setAttribute("aria-invalid", "true");
      field?.focus();
      return false;
    }
  }

  #show(): void {
    const isSign = this.#scope === "sign";
    pickSegment(this.#scopes, this.#scope);
    setText(byId("name-label"), isSign ? "Sign id" : "Group name");
    setText(byId("address-problem"), "");
    for (const field of Object.values(this.#fields)) field.ariaInvalid = "false";
    const typed = this.place.name.toLowerCase();
    const names = isSign
      ? this.#model.sorted().map(({ id }) => id)
      : [EVERY_SIGN, ...this.#model.groups()];
    const suggestions = names.filter((name) => name.toLowerCase().includes(typed))
      .slice(0, MOST_SUGGESTIONS);
    setChildren(byId("names"), suggestions.map((value) => element("option", { value })));
  }
}

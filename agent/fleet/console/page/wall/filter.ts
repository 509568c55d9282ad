import { EVERY_SIGN } from "../../../../../schemas/topics.ts";
import type { SignView } from "../../protocol.ts";
import { concernsOf, shownBy } from "../condition.ts";
import { isInGroup } from "../model.ts";

interface StateFilter {
  readonly label: string;
  admits(sign: SignView): boolean;
}

function onlineAnd(state: string): StateFilter["admits"] {
  return ({ online, status }) => online && status?.state === state;
}

/** The states that the wall can be narrowed to. */
export const STATE_FILTERS = {
  any: { label: "All", admits: () => true },
  showing: { label: "Showing", admits: onlineAnd("showing") },
  blank: { label: "Blank", admits: onlineAnd("blank") },
  stored: { label: "In storage", admits: onlineAnd("stored") },
  offline: { label: "Offline", admits: ({ online }) => !online },
  problems: { label: "Problems", admits: (sign) => concernsOf(sign).length > 0 },
} satisfies Record<string, StateFilter>;

/** Which signs the wall shows. */
export interface Filter {
  readonly text: string;
  readonly group: string;
  readonly state: keyof typeof STATE_FILTERS;
  readonly view: "pictures" | "list";
}

export const NO_FILTER: Filter = { text: "", group: EVERY_SIGN, state: "any", view: "pictures" };

const searched = new WeakMap<SignView, string>();

/** "cafe" finds "Café". */
function fold(text: string): string {
  return text.normalize("NFD").replace(/\p{Diacritic}/gu, "").toLowerCase();
}

function searchText(sign: SignView): string {
  if (!searched.has(sign)) {
    const { name, text } = shownBy(sign) ?? {};
    searched.set(
      sign,
      fold([sign.id, sign.product?.sku, sign.product?.name, name, text].join(" ")),
    );
  }
  return searched.get(sign)!;
}

/** Returns the group's signs that have every word typed in their name, product or text on show. */
export function narrow(signs: readonly SignView[], { text, group }: Filter): SignView[] {
  const words = fold(text).split(/\s+/);
  return signs.filter((sign) =>
    isInGroup(sign, group) && words.every((word) => searchText(sign).includes(word))
  );
}

/** Reads a filter from the query of the page's address. */
export function parseFilter(query: string): Filter {
  const parameters = new URLSearchParams(query);
  const state = parameters.get("state") ?? "";
  return {
    text: parameters.get("text") ?? "",
    group: parameters.get("group") || EVERY_SIGN,
    state: Object.hasOwn(STATE_FILTERS, state) ? state as Filter["state"] : "any",
    view: parameters.get("view") === "list" ? "list" : "pictures",
  };
}

/** Returns the address that brings a filter back. */
export function addressOf(filter: Filter): string {
  const set = Object.entries(filter).filter(([key, value]) =>
    value !== NO_FILTER[key as keyof Filter]
  );
  return set.length === 0 ? "/" : `/?${new URLSearchParams(set)}`;
}

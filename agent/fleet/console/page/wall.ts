import type { SignView } from "../protocol.ts";
import { Card } from "./card.ts";
import { byId, onButton } from "./dom.ts";

/** Cards are made this many at a time, as the end of the wall comes near. */
const BATCH = 36;
const LOOK_AHEAD = "1200px";

/** The grid of signs. It is one stop for the Tab key, and the arrows move within it. */
export class Wall {
  readonly #list = byId("wall");
  readonly #end = byId("wall-end");
  readonly #cards = new Map<string, Card>();
  readonly #nearEnd: IntersectionObserver;
  #signs: readonly SignView[] = [];
  #limit = BATCH;
  #tabStop: HTMLButtonElement | undefined;

  constructor(open: (id: string) => void) {
    onButton(this.#list, open);
    this.#list.addEventListener("keydown", (event) => this.#onKey(event));
    this.#list.addEventListener("focusin", ({ target }) => {
      this.#setTabStop(target as HTMLButtonElement);
    });
    this.#nearEnd = new IntersectionObserver((entries) => {
      if (entries.at(-1)?.isIntersecting) this.#extendTo(this.#limit + BATCH);
    }, { rootMargin: LOOK_AHEAD });
  }

  /** Goes back to the first batch, for a new filter. */
  rewind(): void {
    this.#limit = BATCH;
    this.#setTabStop(undefined);
  }

  /** Shows these signs, and touches only the cards that differ. */
  show(signs: readonly SignView[]): void {
    this.#signs = signs;
    // A sign that joins ahead of the keyboard's place must not push that off the wall.
    this.#limit = Math.max(this.#limit, this.#indexOfTabStop() + 1);
    const shown = signs.slice(0, this.#limit);
    const ids = new Set(shown.map(({ id }) => id));
    const hadFocus = this.#list.contains(document.activeElement);
    for (const [id, card] of this.#cards) {
      if (ids.has(id)) continue;
      card.remove();
      this.#cards.delete(id);
    }
    let next = this.#list.firstElementChild;
    for (const sign of shown) {
      const card = this.#cards.get(sign.id) ?? new Card(sign.id);
      this.#cards.set(sign.id, card);
      card.show(sign);
      if (card.item === next) next = next.nextElementSibling;
      else this.#list.insertBefore(card.item, next);
    }
    if (!this.#tabStop?.isConnected) this.#setTabStop(this.#buttonAt(0));
    if (hadFocus) this.#tabStop?.focus({ preventScroll: true });
    // Observing anew reports an end that is still near, as on a very large display.
    this.#nearEnd.disconnect();
    if (shown.length < signs.length) this.#nearEnd.observe(this.#end);
  }

  #extendTo(limit: number): void {
    if (limit <= this.#limit) return;
    this.#limit = limit;
    this.show(this.#signs);
  }

  #buttonAt(index: number): HTMLButtonElement | undefined {
    const sign = this.#signs[index];
    return sign && this.#cards.get(sign.id)?.button;
  }

  #indexOfTabStop(): number {
    const wanted = this.#tabStop?.value;
    return this.#signs.findIndex(({ id }) => id === wanted);
  }

  #setTabStop(button: HTMLButtonElement | undefined): void {
    if (this.#tabStop) this.#tabStop.tabIndex = -1;
    if (button) button.tabIndex = 0;
    this.#tabStop = button;
  }

  #onKey(event: KeyboardEvent): void {
    if (event.altKey || event.metaKey) return;
    const index = this.#indexOfTabStop();
    const last = this.#signs.length - 1;
    const columns = getComputedStyle(this.#list).gridTemplateColumns.split(" ").length;
    const isLastRow = Math.floor(index / columns) === Math.floor(last / columns);
    const wanted = {
      ArrowLeft: index - 1,
      ArrowRight: index + 1,
      ArrowUp: index - columns,
      ArrowDown: isLastRow ? index : Math.min(index + columns, last),
      Home: 0,
      End: last,
    }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    this.#extendTo(wanted + 1);
    this.#buttonAt(wanted)?.focus();
  }
}

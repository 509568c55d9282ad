import type { Config } from "../../../schemas/config.ts";
import type { Clock } from "../../system/clock.ts";
import { isDamage } from "./database.ts";
import { DepartureBook } from "./departure_book.ts";
import { OrderBook } from "./command_table.ts";
import { PanelBook } from "./panel_table.ts";
import { ResultBook } from "./result_table.ts";
import { SlotBook } from "./slot_table.ts";
import type { Store } from "./store.ts";

/** All that a sign remembers. A change to any book reaches the disk at `store.save()`. */
export interface State {
  readonly store: Store;
  readonly slots: SlotBook;
  readonly departures: DepartureBook;
  readonly panel: PanelBook;
  readonly orders: OrderBook;
  readonly results: ResultBook;
}

/** Reads a sign's state. A damaged file is kept aside, and the sign starts afresh. */
export function loadState(store: Store, config: Config, clock: Clock): State {
  const load = (): State => ({
    store,
    slots: new SlotBook(store),
    departures: new DepartureBook(store),
    panel: new PanelBook(store, config, clock),
    orders: new OrderBook(store),
    results: new ResultBook(store),
  });
  try {
    return load();
  } catch (error) {
    if (!isDamage(error)) throw error;
    store.setAside(error);
    return load();
  }
}

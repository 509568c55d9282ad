import type { Config } from "../../../schemas/config.ts";
import type { Clock } from "../../system/clock.ts";
import { isDamage } from "./database.ts";
import { RetainedTable } from "./retained_table.ts";
import { CommandTable } from "./command_table.ts";
import { PanelTable } from "./panel_table.ts";
import { ResultTable } from "./result_table.ts";
import { SlotTable } from "./slot_table.ts";
import { SourceTable } from "./source_table.ts";
import type { Store } from "./store.ts";

/** All that a sign remembers. A change to any table reaches the disk at `store.save()`. */
export interface State {
  readonly store: Store;
  readonly slots: SlotTable;
  readonly retained: RetainedTable;
  readonly panel: PanelTable;
  readonly sources: SourceTable;
  readonly commands: CommandTable;
  readonly results: ResultTable;
}

/** Reads a sign's state. A damaged file is kept aside, and the sign starts afresh. */
export function loadState(store: Store, config: Config, clock: Clock): State {
  const load = (): State => {
    const slots = new SlotTable(store);
    const panel = new PanelTable(store, slots, config, clock);
    return {
      store,
      slots,
      retained: new RetainedTable(store, slots),
      panel,
      sources: new SourceTable(store, panel, clock),
      commands: new CommandTable(store),
      results: new ResultTable(store),
    };
  };
  try {
    return load();
  } catch (error) {
    if (!isDamage(error)) throw error;
    store.setAside(error);
    return load();
  }
}

import { Topics } from "../../schemas/topics.ts";
import { loadMqttConfig } from "../config/load.ts";
import { drawRows } from "../fleet/rows/draw_rows.ts";
import type { Fleet } from "../fleet/fleet.ts";
import type { PlannedRow } from "../fleet/shop/plan.ts";
import { counted, shorten } from "./fleet_support.ts";
import { Progress } from "./progress.ts";
import { MOST_LINES } from "./report.ts";
import { watchDrawing } from "./rollout_drawing.ts";
import { type RolloutFlags, rolloutOptions } from "./rollout_flags.ts";
import { formatTable, print, printJson, tell } from "./terminal.ts";

/** What a dry run draws its pictures for when nothing names a panel. */
const LABEL_PANEL = "waveshare-2in9b-v4";
const LONGEST_NAME = 40;

/** Checks and draws every row, and prints what would be sent. */
export async function dryRun(
  plan: readonly PlannedRow[],
  fleet: Fleet | undefined,
  flags: RolloutFlags,
): Promise<number> {
  const options = rolloutOptions(flags, plan.length);
  const topics = fleet?.topics ?? new Topics(loadMqttConfig(flags, { warn: tell }).prefix);
  const signs = fleet?.signs ?? new Map();
  const isGuessing = plan.some((row) =>
    (signs.get(row.sign)?.status ?? row.panel ?? options.panel) === undefined
  );
  const panel = options.panel ?? (flags.out === undefined ? undefined : LABEL_PANEL);
  if (isGuessing && panel) tell(`Drawing for ${panel}; --panel ID chooses another`);
  using progress = new Progress();
  const { onDrawn, warnings } = watchDrawing(plan.length, flags.out, progress);
  await drawRows(plan, signs, { ...options, panel, onDrawn, pictures: flags.out !== undefined });
  progress.clear();

  const entries = plan.map((step) => {
    const { row, sign, sku, slot, message, price, oldPrice, flags } = step;
    const topic = topics.show({ scope: "sign", name: sign }, slot);
    const ofFile = (step.warnings ?? []).map((message) => ({ path: "", message }));
    const all = [...ofFile, ...warnings.get(step) ?? []];
    return { row, sign, sku, topic, message, warnings: all, price, old_price: oldPrice, flags };
  });
  if (flags.json) {
    printJson(entries);
  } else if (fleet && plan.some(({ price }) => price !== null)) {
    printChanges(plan);
  } else {
    const cells = entries.map((
      { row, topic, message },
    ) => [String(row), topic, shorten(JSON.stringify(message))]);
    print(formatTable([["ROW", "TOPIC", "MESSAGE"], ...cells]));
  }
  if (isGuessing && !panel) tell("Give --panel ID to check that the rows fit their panel, too");
  const flagged = plan.filter(({ flags }) => flags.length > 0).length;
  tell(
    `Checked ${counted(plan.length, "row")}${
      flagged ? `, ${flagged} flagged` : ""
    }; nothing was sent`,
  );
  return 0;
}

function printChanges(plan: readonly PlannedRow[]): void {
  const listed = plan.filter((row) =>
    plan.length <= MOST_LINES || !row.isUnchanged || row.flags.length > 0
  );
  // Flagged rows last, where a terminal leaves them in view.
  const cells = listed.toSorted((a, b) => Math.sign(a.flags.length) - Math.sign(b.flags.length))
    .map((row) => [
      String(row.row),
      row.sign,
      ...[row.name, row.oldPrice, row.price].map((text) => shorten(text ?? "-", LONGEST_NAME)),
      row.flags.map(({ kind }) => kind.toUpperCase()).join(" ") ||
      (row.isUnchanged ? "unchanged" : ""),
    ]);
  print(formatTable([["ROW", "SIGN", "NAME", "OLD", "NEW", "NOTE"], ...cells]));
  if (listed.length < plan.length) print(`and ${plan.length - listed.length} unchanged`);
}

import { PANELS } from "../../../drivers/panels/mod.ts";
import { LIVE_EXAMPLES } from "../../../examples/live/mod.ts";
import { EXAMPLES } from "../../../examples/mod.ts";
import { requirePanel } from "../../config/hardware.ts";
import { formatOf } from "./format.ts";
import type { Catalog } from "./protocol.ts";

/** Returns the examples, and the formats to preview in when no sign has told its own. */
export async function loadCatalog(): Promise<Catalog> {
  const examples = [...EXAMPLES, ...LIVE_EXAMPLES].map(async (
    { title, panel, file },
  ) => ({
    title,
    format: formatOf(requirePanel(panel)),
    text: (await Deno.readTextFile(file)).trimEnd(),
  }));
  return { formats: PANELS.map(formatOf), examples: await Promise.all(examples) };
}

import assert from "node:assert/strict";
import { PANEL_LIST, panelList } from "../../tools/panel_list.ts";

Deno.test("The list of panels in the docs is current", () => {
  const words = (text) => text.split(/\s+/).join(" ");
  assert.ok(
    words(Deno.readTextFileSync(PANEL_LIST)) === words(panelList()),
    'Run "deno run -A tools/panel_list.ts"',
  );
});

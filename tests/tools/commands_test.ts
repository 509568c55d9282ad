import assert from "node:assert/strict";
import { COMMANDS_PAGE, commandsPage } from "../../tools/commands.ts";

Deno.test("The command reference is what the commands' help says today", async () => {
  const hint = "Run: deno run -A tools/commands.ts";
  assert.equal(Deno.readTextFileSync(COMMANDS_PAGE), await commandsPage(), hint);
});

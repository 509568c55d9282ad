import assert from "node:assert/strict";
import { assertAllowed } from "../../drivers/allowed.ts";
import { PANELS } from "../../drivers/mod.ts";
import { simulate } from "./support.ts";

Deno.test("no command that burns the OTP is allowed, even if a panel lists it", () => {
  for (const panel of PANELS.filter(({ family }) => family.name === "solomon")) {
    for (const command of [0x08, 0x2a, 0x30, 0x36, 0x39]) {
      const careless = { ...panel, commands: [...panel.commands, command] };
      assert.throws(() => assertAllowed(careless, command), /is not allowed/);
    }
  }
});

Deno.test("a command that is not on a panel's list never reaches the port", async () => {
  const { display, simulator } = simulate({ ...PANELS[1]!, wake: "3a:1a" });
  await assert.rejects(display.probe(), /Command 0x3a is not allowed/);
  assert.deepEqual(simulator.violations, []);
  assert.ok(simulator.asleep);
});

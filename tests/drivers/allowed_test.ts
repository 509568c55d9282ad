import assert from "node:assert/strict";
import { assertAllowed } from "../../drivers/allowed.ts";
import { findPanel, PANELS } from "../../drivers/mod.ts";
import { simulate } from "./support.ts";

Deno.test("no command that burns the OTP is allowed, even if a panel lists it", () => {
  for (const panel of PANELS.filter(({ family }) => family.name === "solomon")) {
    for (const command of [0x08, 0x2a, 0x30, 0x36, 0x39]) {
      const careless = { ...panel, commands: [...panel.commands, command] };
      assert.throws(() => assertAllowed(careless, command), /is not allowed/);
    }
  }
});

Deno.test("what is forbidden depends on the family, and may depend on the data", () => {
  const allows = (id, command, ...data) => {
    const panel = { ...findPanel(`waveshare-${id}`), commands: [command] };
    try {
      assertAllowed(panel, command, Uint8Array.from(data));
      return true;
    } catch {
      return false;
    }
  };
  assert.ok(allows("7in5-v2", 0x30) && !allows("2in13-v4", 0x30));
  assert.ok(allows("7in5-v2", 0x91) && !allows("7in3e", 0x91) && !allows("1in54g", 0x91));
  assert.ok(allows("5in65f", 0x65, 0) && !allows("5in65f", 0x65, 1) && !allows("7in5-v1", 0x65, 1));
  assert.ok(allows("1in64g", 0x68, 1) && !allows("1in64g", 0x68, 0xa7));
  for (const id of ["7in5-v2", "1in54g", "7in3e"]) {
    assert.ok(!allows(id, 0xa0) && !allows(id, 0xa1));
  }
});

Deno.test("a command that is not on a panel's list never reaches the port", async () => {
  const { display, simulator } = simulate({ ...PANELS[1]!, wake: "3a:1a" });
  await assert.rejects(display.probe(), /Command 0x3a is not allowed/);
  assert.deepEqual(simulator.violations, []);
  assert.ok(simulator.asleep);
});

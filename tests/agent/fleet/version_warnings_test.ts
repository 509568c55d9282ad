import assert from "node:assert/strict";
import { versionWarnings } from "../../../agent/fleet/version_warnings.ts";

Deno.test("A template gets a warning for the signs that are too old for it", () => {
  const signs = ["0.1.0", "0.2.0", "0.10.1", "1.0.0"].map((version) => ({
    id: version,
    status: { version },
  }));
  const [warning] = versionWarnings({ data: {}, content: "a" }, [...signs, { id: "unseen" }]);
  assert.deepEqual(warning.signs, ["0.1.0"]);
  assert.deepEqual(versionWarnings({ content: "a" }, signs), []);
});

import assert from "node:assert/strict";
import { scratchFolder } from "../../../../tools/package/files.ts";

const PROGRAM = `
  import { Database } from "${import.meta.resolve("../../../../agent/sign/store/database.ts")}";
  new Database(Deno.args[0]).write(new Map([["a", Uint8Array.of(1)]]));
`;

Deno.test("A state file is made with no more permissions than the service has", async () => {
  using folder = scratchFolder();
  const [script, file] = [`${folder.path}/make.js`, `${folder.path}/state.db`];
  Deno.writeTextFileSync(script, PROGRAM);
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", `--allow-read=${folder.path}`, `--allow-write=${folder.path}`, script, file],
    signal: AbortSignal.timeout(60_000),
  }).output();
  assert(success, new TextDecoder().decode(stderr));
  const pageBytes = new DataView(Deno.readFileSync(file).buffer).getUint16(16);
  assert.equal(pageBytes, 512);
});

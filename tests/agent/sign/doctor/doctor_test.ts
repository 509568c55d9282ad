import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { startBroker } from "../../../../agent/demo/broker.ts";
import { drawTestCard } from "../../../../agent/sign/doctor/test_card.ts";
import { orient } from "../../../../agent/render/orient.ts";
import { decodePng } from "../../../../agent/render/png.ts";
import { lockFolder } from "../../../../agent/sign/store/lock.ts";
import { scratchFolder, writeFile } from "../../../../tools/package/files.ts";
import { assertSameFrame } from "../../../drivers/support.ts";
import { placard as run } from "../../../sign_process.ts";

const PASSWORD = "open-sesame";

async function simulatedBoard(settings = "") {
  const stack = new AsyncDisposableStack();
  const { path } = stack.use(scratchFolder());
  const broker = stack.adopt(await startBroker(), (broker) => broker.close());
  const [config, glass, state] = ["sign.toml", "screen.png", "state"].map((n) => join(path, n));
  writeFile(
    config,
    `id = "door"\npanel = "waveshare-2in9b-v4"\nstate_dir = "state"\n${settings}\n` +
      `[mqtt]\nurl = "${broker.url.replace("//", `//door:${PASSWORD}@`)}"`,
  );
  const placard = async (...args) => {
    const { code, out, err } = await run(...args, "--config", config, "--simulate", glass);
    assert.ok(!(out + err).includes(PASSWORD));
    return { code, out };
  };
  const card = async () => {
    const { code, out } = await placard("doctor", "--test-card", "--json");
    const { ok, findings } = JSON.parse(out);
    assert.equal(code, ok ? 0 : 1);
    return findings.at(-1);
  };
  return Object.assign(stack, { path, glass, state, placard, card });
}

Deno.test("doctor reports each check, and leaves no file behind", async () => {
  await using board = await simulatedBoard();
  const { code, out } = await board.placard("doctor");
  assert.equal(code, 0);
  assert.match(out, /^ok +panel +BUSY answers\nok +broker .* accepts the login "door"$/m);
  assert.ok(!existsSync(board.state) && !existsSync(board.glass));
});

Deno.test("doctor goes on past a wrong panel, and exits 2", async () => {
  await using board = await simulatedBoard();
  const { code, out } = await board.placard("doctor", "--panel", "wavshare-2in9b-v4");
  assert.equal(code, 2);
  assert.match(out, /^FAILED +configuration .*"waveshare-2in9b-v4".*\n +-> /m);
  assert.match(out, /^skipped +panel .*\nok +broker/m);
});

Deno.test("the card is drawn as the panel is mounted, and counts against the budget", async () => {
  await using board = await simulatedBoard("rotation = 270\nmirror = true\n[care]\nburst = 1");
  assert.equal((await board.card()).state, "ok");
  const colors = ["white", "black", "red"];
  const card = await drawTestCard(
    { width: 128, height: 296 },
    colors,
    "128x296, mirror\nrotation 270",
  );
  const glass = decodePng(Deno.readFileSync(board.glass));
  assertSameFrame(glass, orient(card, { rotation: 270, mirror: true }));
  assert.match((await board.card()).mend, /^Try again in \d/);
});

Deno.test("the card is refused to a stored sign, a running one and a frozen one", async () => {
  await using board = await simulatedBoard('[temperature]\nsource = "file"\npath = "celsius"');
  writeFile(join(board.path, "celsius"), "-5");
  assert.match((await board.card()).detail, /At -5 °C/);
  {
    using _lock = lockFolder(board.state, "door", "the state");
    assert.match((await board.card()).detail, /running sign/);
  }
  writeFile(join(board.path, "celsius"), "20");
  await board.placard("store");
  assert.match((await board.card()).detail, /stored/);
  assert.ok(decodePng(Deno.readFileSync(board.glass)).pixels.every((ink) => ink === 0));
});

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { mqttBus } from "../../../agent/bus/mqtt.ts";
import { duringFlag } from "../../../agent/cli/during.ts";
import { preparePayload } from "../../../agent/cli/send_payload.ts";
import { startBroker } from "../../../agent/demo/broker.ts";
import { tryDrawing } from "../../../agent/fleet/rows/draw_rows.ts";
import { decodePng, encodePng } from "../../../agent/render/png.ts";
import { BLACK, createFrame } from "../../../drivers/frame.ts";
import { scratchFolder } from "../../../tools/package/files.ts";
import { placard } from "../../sign_process.ts";
import { pdfOf } from "../fleet/convert/pdf.ts";
import { StandIns, statusOf } from "../fleet/stand_ins.ts";
import { draw, shareOf } from "../render/image/support.ts";

const EXAMPLE = ["examples/rollout/labels.csv", "--template", "examples/rollout/label.json"];
const PROMO = "placard/group/dairy/show/promo";
const text = (bytes) => new TextDecoder().decode(bytes);

async function shop(statuses) {
  const broker = await startBroker();
  const signs = await StandIns.start(mqttBus({ url: broker.url }), statuses);
  return {
    signs,
    run: (...args) => placard(...args, "--broker", broker.url),
    async [Symbol.asyncDispose]() {
      await signs[Symbol.asyncDispose]();
      await broker.close();
    },
  };
}

function scratch() {
  const folder = scratchFolder();
  const write = (name, data) => {
    Deno.writeFileSync(join(folder.path, name), Buffer.from(data));
    return join(folder.path, name);
  };
  return { ...folder, write };
}

Deno.test("send publishes to the slot with the flags' fields, and exits by the results", async () => {
  await using s = await shop({ door: {}, till: {} });
  const flags = ["--text", "{closed}", "--slot", "note", "--priority", "-5"];
  const sent = await s.run("send", "--sign", "door", ...flags);
  assert.deepEqual([sent.code, sent.out], [0, "door  shown\n"]);
  assert.equal(s.signs.heard[0].topic, "placard/sign/door/show/note");
  assert.deepEqual(JSON.parse(text(s.signs.heard[0].payload)), {
    priority: -5,
    content: "{closed}",
  });

  await s.signs.leave("till");
  const stored = await s.run("send", "--group", "all", "--command", "store", "--json");
  assert.equal(stored.code, 1);
  assert.deepEqual(JSON.parse(stored.out).answers.map(({ sign, outcome }) => [sign, outcome]), [
    ["door", "done"],
    ["till", "offline"],
  ]);
});

Deno.test("send exits with 2 for wrong usage and with 1 for a wrong message, and sends neither", async () => {
  await using s = await shop({ door: {} });
  using files = scratch();
  const [usage, message] = await Promise.all([
    s.run("send", "--sign", "door", "--clear", "--priority", "1"),
    s.run("send", "--sign", "door", "--json", files.write("a.json", '{"contnt":"Hi"}')),
  ]);
  assert.deepEqual([usage.code, message.code], [2, 1]);
  assert.match(usage.err, /--priority does not go with --clear/);
  assert.equal(JSON.parse(message.out).errors[0].path, "contnt");
  assert.deepEqual(s.signs.heard, []);
});

Deno.test("tryDrawing refuses what none of the signs can draw, and leaves a url to them", async () => {
  const [small, large] = [[200, 200], [880, 528]]
    .map(([width, height]) => ({ id: "a", online: true, status: statusOf({ width, height }) }));
  const long = { content: { type: "barcode", format: "code128", data: "Ab".repeat(15) } };
  const wrong = { content: { type: "barcode", format: "ean13", data: "4006381333930" } };
  await assert.rejects(tryDrawing(wrong, []), /content.data: /);
  await assert.rejects(tryDrawing(long, [small]), /content/);
  await tryDrawing(long, [small, large]);
  await tryDrawing({ content: { type: "image", url: "http://127.0.0.1:9/logo.png" } }, [small]);
});

Deno.test("preparePayload leaves a file as it is, unless a flag adds to it", async () => {
  using files = scratch();
  const png = encodePng(createFrame({ width: 8, height: 8 }));
  const build = async (name, data, flags = {}) =>
    (await preparePayload({ file: files.write(name, data) }, flags))([]);
  const json = async (...args) => JSON.parse(text(await build(...args)));
  assert.deepEqual(await build("a.png", png), png);
  assert.deepEqual(await json("a.png", png, { until: "2027-01-10" }), {
    content: { type: "image", data: Buffer.from(png).toString("base64") },
    until: "2027-01-10",
  });
  assert.deepEqual(await json("a.txt", "Hi\r\n", { id: "a" }), { content: "Hi", id: "a" });
  const ranked = await json("a.json", '\ufeff{"priority":1,"content":"Hi"}', { priority: "2" });
  assert.deepEqual(ranked, { priority: 2, content: "Hi" });
  const before = Date.now();
  const { until } = await json("a.txt", "Hi", { for: "2h" });
  assert.ok(Date.parse(until) >= before + 7_200_000 && Date.parse(until) <= Date.now() + 7_200_000);
  await assert.rejects(build("a.json", '[{"content":"Hi"}]'), /Expected a message in JSON/);
  await assert.rejects(build("a.txt", "\n"), /--clear empties/);
  await assert.rejects(build("a.txt", "Hi", { from: "soon" }), /UsageError: --from: Expected/);
});

Deno.test("status lists signs in natural order, marks trouble, and keeps their text harmless", async () => {
  await using s = await shop({
    "s10": { next_full_refresh: "2020-01-01T00:00:00Z", temperature: 21.46 },
    "s2": { state: "fault", fault: "BUSY\n\u001b[2Jstuck" },
    "s1": { groups: ["dairy"], state: "showing", showing: { id: "promo-7", topic: PROMO } },
  });
  const [table, dairy] = await Promise.all([
    s.run("status", "--check"),
    s.run("status", "--check", "--json", "--group", "dairy"),
  ]);
  const [, first, second, third] = table.out.split("\n");
  assert.match(first, /^s1 +online +showing +promo-7 \(group dairy, slot promo\)/);
  assert.match(second, /^s2 .*FAULT: BUSY\\u000a\\u001b\[2Jstuck$/);
  assert.match(third, /^s10 .*21\.5 °C +REFRESH OVERDUE by \d+d/);
  assert.deepEqual([table.code, dairy.code], [1, 0]);
  assert.deepEqual(JSON.parse(dairy.out).map(({ id, overdue }) => [id, overdue]), [["s1", false]]);
});

Deno.test("rollout --dry-run prints and draws the example, and sends nothing", async () => {
  await using s = await shop({});
  using files = scratch();
  const flags = ["--dry-run", "--json", "--out", files.path];
  const { code, out } = await s.run("rollout", ...EXAMPLE, ...flags);
  assert.equal(code, 0);
  const plan = JSON.parse(out);
  assert.equal(plan[1].topic, "placard/sign/shelf-2/show");
  assert.equal(plan[1].message.content.name, "Crème fraîche");
  assert.deepEqual(plan.flatMap(({ warnings }) => warnings), []);
  assert.equal(decodePng(Deno.readFileSync(join(files.path, "shelf-6.png"))).width, 296);
  assert.deepEqual(s.signs.heard, []);
});

Deno.test("rollout reports on each sign, and suggests the id that a row may have meant", async () => {
  await using s = await shop({ door: {}, till: {} });
  using files = scratch();
  const template = ["--template", files.write("t.json", '{"content":"{{ text }}"}')];
  const [typo, broken] = await Promise.all([
    s.run("rollout", files.write("a.csv", "sign;text\ndor;Open\ntill;Closed"), ...template),
    s.run("rollout", files.write("b.csv", "sign;text\ndoor;Open\ndoor;Closed"), ...template),
  ]);
  assert.deepEqual([typo.code, broken.code], [1, 1]);
  assert.match(typo.out, /3 +till +shown\n2 +dor +unknown/);
  assert.match(typo.err, /row 2: No sign "dor" .*did you mean "door"/);
  assert.match(broken.err, /row 3, .*listed twice.*\n.*Nothing was sent/);
  assert.equal(s.signs.heard.some(({ topic }) => topic.includes("/door/")), false);
});

Deno.test("A shop pairs its labels, tries and sends an export, reads a label, and undoes it", async () => {
  await using s = await shop({ "shelf-1": {}, "shelf-2": {}, "shelf-3": {} });
  const folder = "tests/agent/fleet/shop/files";
  await s.run("pair", "--file", `${folder}/signs.csv`);
  await s.run("send", "--sign", "shelf-1", "examples/shelf-label.json");
  const tried = await s.run("rollout", `${folder}/shopify.csv`, "--dry-run");
  assert.match(tried.out, /shelf-1 +Plain tee +\S+ +20.00 +LARGE-CHANGE/);
  assert.match(tried.err, /shelf-4 \(hood-red\), shelf-5 .*not in the list/);
  assert.equal((await s.run("rollout", `${folder}/shopify.csv`, "--currency", "£")).code, 0);
  assert.equal(JSON.parse(text(s.signs.heard.at(-1).payload)).content.currency, "£");
  assert.equal((await s.run("rollout", "--undo")).code, 0);
  const { out } = await s.run("get", "--sign", "shelf-1");
  assert.equal(out, Deno.readTextFileSync("examples/shelf-label.json"));
});

Deno.test("send joins like lines of a long report, and warns of signs left blank", async () => {
  await using s = await shop(
    Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`s${at}`, {}])),
  );
  await s.signs.leave("s7");
  const { out, err } = await s.run("send", "--group", "all", "--text", "Closed", "--during", "sun");
  assert.match(out, /^29 shown: s0, s1, s2 and 26 more\n1 offline \(.*\): s7\n$/);
  assert.match(err, /warning: s0, .* and 10 more: Blank outside/);
  assert.deepEqual(JSON.parse(text(s.signs.heard[0].payload)).during, [{ days: ["sun"] }]);
});

Deno.test("--during takes days, ranges and times, and spells ranges out", () => {
  assert.deepEqual(duringFlag("Fri – Mon 8:00 - 18:00; tue, thursday; 22:00-06:00"), [
    { days: ["fri", "sat", "sun", "mon"], from: "8:00", to: "18:00" },
    { days: ["tue", "thu"] },
    { from: "22:00", to: "06:00" },
  ]);
  for (const text of ["", "son", "mon 8-18", "mon 08:00-25:00"]) {
    assert.throws(() => duringFlag(text), /--during/);
  }
});

Deno.test("send turns a PDF's page into a picture for its screens, and .md into markdown", async () => {
  using files = scratch();
  const build = async (name, data, flags = {}) =>
    (await preparePayload({ file: files.write(name, data) }, flags))([{ width: 20, height: 20 }]);
  const pdf = pdfOf("", "0 0 200 100 re f");
  const { content, priority } = JSON.parse(
    text(await build("a.pdf", pdf, { page: "2", priority: "3" })),
  );
  const { frame } = await draw(content, { width: 20, height: 10 });
  assert.deepEqual([priority, shareOf(frame, BLACK)], [3, 1]);
  assert.deepEqual(JSON.parse(text(await build("a.md", "# Hi"))), {
    content: { type: "markdown", text: "# Hi" },
  });
  await assert.rejects(build("a.txt", "Hi", { page: "2" }), /--page goes only with a PDF/);
  await assert.rejects(build("a.html", "<h1>Hi</h1>"), /an HTML page/);
  await assert.rejects(build("a.rtf", "{\\rtf1 Hi}", { priority: "3" }), /an RTF document/);
});

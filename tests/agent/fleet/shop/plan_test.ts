import assert from "node:assert/strict";
import { join } from "node:path";
import { MemoryBus } from "../../../../agent/bus/memory.ts";
import {
  clearPromotion,
  findReceipt,
  Fleet,
  getPairs,
  listReceipts,
  pair,
  planRollout,
  rollout,
  slotWarnings,
  undo,
  unpair,
} from "../../../../agent/fleet/mod.ts";
import { scratchFolder } from "../../../../tools/package/files.ts";
import { StandIns } from "../stand_ins.ts";

const A = { scope: "sign", name: "a" } as const;
const label = (price, fields = {}) => ({
  ...fields,
  content: { type: "shelf-label", name: "Tea", price },
});
const rowsOf = (prices) =>
  Object.entries(prices).map(([sign, price], at) => ({ row: at + 2, sign, message: label(price) }));

async function shop() {
  const stack = new AsyncDisposableStack();
  const bus = new MemoryBus();
  const signs = stack.use(await StandIns.start(bus, { a: {}, b: {}, door: {} }));
  const fleet = stack.use(await Fleet.connect({ broker: bus }));
  const receipts = stack.use(scratchFolder()).path;
  return {
    signs,
    fleet,
    receipts,
    send: async (prices, dates = {}) =>
      rollout(fleet, await planRollout(fleet, rowsOf(prices), dates), { receipts }),
    /** Returns every retained price, as `a/promo 1.29`. */
    held: async () =>
      [...await fleet.retained(["placard/sign/+/show/#"])].map(([topic, payload]) =>
        `${topic.replace(/placard\/sign\/|\/show/g, "")} ${
          JSON.parse(new TextDecoder().decode(payload)).content.price
        }`
      ).sort(),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

Deno.test("A plan has old and new prices, and flags what a person should look at", async () => {
  await using s = await shop();
  await s.send({ a: "1.29", b: "2.20" });
  const plan = async (prices) =>
    (await planRollout(s.fleet, rowsOf(prices))).map(({ oldPrice, price, flags }) =>
      [oldPrice, price, ...flags.map(({ kind }) => kind)].join(" ")
    );
  assert.deepEqual(await plan({ a: "129", b: "3.30", door: "0.00", dor: "1" }), [
    "1.29 129 large-change",
    "2.20 3.30",
    " 0.00 no-price",
    " 1 unknown-sign",
  ]);
  assert.deepEqual(await plan({ a: "0,64", b: "1.10" }), ["1.29 0,64 large-change", "2.20 1.10"]);
});

Deno.test("Undo puts back the slots that still hold what was sent, also after a second run", async () => {
  await using s = await shop();
  await s.send({ a: "1.00", b: "2.00" });
  const week = { a: "1.10", b: "2.10", door: "3.10" };
  await s.send(week);
  await s.send(week);
  assert.deepEqual(listReceipts(s.receipts).map(({ signs }) => signs), [3, 2]);
  await s.fleet.send({ scope: "sign", name: "b" }, label("2.22"));
  const report = await undo(s.fleet, findReceipt(s.receipts, s.fleet));
  assert.deepEqual([report.ok, report.skipped.map(({ sign }) => sign)], [true, ["b"]]);
  assert.deepEqual(await s.held(), ["a 1.00", "b 2.22"]);
  assert.deepEqual((await undo(s.fleet, findReceipt(s.receipts, s.fleet))).answers, []);
});

Deno.test("A rollout that stopped and was run again is undone as one", async () => {
  await using s = await shop();
  await s.send({ a: "1.00", b: "2.00" });
  s.signs.behaviour = () => [{ outcome: "rejected" }];
  assert.match((await s.send({ a: "1.10", b: "2.10" })).stopped, /canary/);
  s.signs.behaviour = () => [{}];
  await undo(s.fleet, (await s.send({ a: "1.10", b: "2.10" })).receipt);
  assert.deepEqual(await s.held(), ["a 1.00", "b 2.00"]);
});

Deno.test("Nothing is sent if the receipt cannot be written", async () => {
  await using s = await shop();
  Deno.writeTextFileSync(join(s.receipts, "file"), "");
  const sent = rollout(s.fleet, rowsOf({ a: "1.00" }), { receipts: join(s.receipts, "file/x") });
  await assert.rejects(sent, /Cannot leave a receipt/);
  assert.deepEqual(s.signs.heard, []);
});

Deno.test("A promotion leaves the usual price and other weeks' promotions, and can be cleared", async () => {
  await using s = await shop();
  await s.fleet.send(A, label("1.00", { priority: 10 }));
  await s.send({ a: "0.90" }, { until: "2099-01-10" });
  await s.send({ a: "0.80" }, { from: "2099-01-11", until: "2099-01-17" });
  await s.send({ a: "0.70" }, { from: "2099-01-12", until: "2099-01-17" });
  assert.deepEqual(await s.held(), ["a 1.00", "a/promo 0.90", "a/promo-2 0.70"]);
  assert.match(new TextDecoder().decode(await s.fleet.get(A, { slot: "promo" })), /"priority":10/);
  const [{ flags }] = await planRollout(s.fleet, rowsOf({ a: "1.05" }));
  assert.match(flags[0].message, /"promo" shows instead until 2099-01-10/);

  const { receipt, skipped } = await clearPromotion(s.fleet, ["a", "b"], s);
  assert.deepEqual([await s.held(), skipped.map(({ sign }) => sign)], [["a 1.00"], ["b"]]);
  await undo(s.fleet, receipt);
  assert.equal((await s.held()).length, 3);
  await assert.rejects(s.send({ a: "1" }, { until: "2020-01-01" }), /has passed/);
});

Deno.test("A price with a start and no end neither hides later prices nor gives way to older ones", async () => {
  await using s = await shop();
  await s.send({ a: "1.00", b: "2.00" });
  await s.send({ a: "1.10", b: "2.10" }, { from: "2020-01-01" });
  await s.send({ a: "1.20" }, { from: "2099-01-01" });
  const { receipt } = await s.send({ b: "2.20" });
  assert.deepEqual(await s.held(), ["a 1.10", "a/scheduled 1.20", "b 2.20"]);
  await undo(s.fleet, receipt);
  assert.deepEqual((await s.held()).slice(2), ["b 2.00", "b/scheduled 2.10"]);
});

Deno.test("slotWarnings tells of a sign left blank, and of a clear that changes nothing", async () => {
  await using s = await shop();
  await s.send({ a: "1.00" });
  await s.send({ a: "0.90" }, { until: "2099-01-10" });
  const kinds = async (target, message, slot?) =>
    (await slotWarnings(s.fleet, target, message, { slot })).map(({ kind, signs }) =>
      `${kind} ${signs}`
    );
  const closed = { during: [{ days: ["sun"] }], content: "Closed" };
  assert.deepEqual(await kinds(A, closed), ["blank a"]);
  assert.deepEqual(await kinds(A, closed, "closed"), []);
  assert.deepEqual(await kinds(A, undefined), ["blank a"]);
  assert.deepEqual(await kinds(A, undefined, "promo"), []);
  assert.deepEqual(await kinds({ scope: "group", name: "all" }, undefined, "promo"), [
    "nothing-to-clear ",
    "own-slot a",
  ]);
});

Deno.test("Pairs are kept on the broker, and a wrong one keeps none", async () => {
  await using s = await shop();
  await pair(s.fleet, [{ sign: "a", sku: "1", name: "Tea" }, { sign: "b", sku: "1" }]);
  await unpair(s.fleet, "b");
  await s.fleet.retain("placard/fleet/door", "not JSON");
  await assert.rejects(pair(s.fleet, [{ sign: "b", sku: "2" }, { sign: "x/y", sku: "3" }]), /sign/);
  assert.deepEqual(await getPairs(s.fleet), [{ sign: "a", sku: "1", name: "Tea" }]);
});

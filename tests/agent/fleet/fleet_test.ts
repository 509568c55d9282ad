import assert from "node:assert/strict";
import { MemoryBus } from "../../../agent/bus/memory.ts";
import { Fleet, isOverdue, Rejection } from "../../../agent/fleet/mod.ts";
import { encodePng } from "../../../agent/render/png.ts";
import { createFrame } from "../../../drivers/frame.ts";
import { StandIns, statusOf, until } from "./stand_ins.ts";

const DOOR = { scope: "sign", name: "door" } as const;
const DAIRY = { scope: "group", name: "dairy" } as const;
const RETAIN = { retain: true };

async function shop(options = {}, broker = {}) {
  const bus = new MemoryBus(broker);
  const dairy = { groups: ["dairy"] };
  const signs = await StandIns.start(bus, { door: {}, milk: dairy, eggs: dairy });
  const fleet = await Fleet.connect({ broker: bus, ...options });
  return { bus, signs, fleet, [Symbol.asyncDispose]: () => fleet.close() };
}

const outcomes = (answers) => Object.fromEntries(answers.map((one) => [one.sign, one.outcome]));
const text = (bytes) => new TextDecoder().decode(bytes);

Deno.test("Fleet knows every sign once it has connected, or only the one that it watches", async () => {
  await using all = await shop();
  assert.deepEqual([...all.fleet.signs.keys()].sort(), ["door", "eggs", "milk"]);
  assert.equal(all.fleet.signs.get("milk").online, true);
  assert.deepEqual(all.fleet.signs.get("milk").status.groups, ["dairy"]);
  await using one = await shop({ sign: "door" });
  assert.deepEqual([...one.fleet.signs.keys()], ["door"]);
});

Deno.test("Fleet.connect rejects without a broker, while a new Fleet waits for one", async () => {
  const bus = new MemoryBus();
  bus.stop();
  await assert.rejects(Fleet.connect({ broker: bus }), /broker is down/);
  await using fleet = new Fleet({ broker: bus });
  await assert.rejects(fleet.send(DOOR, "Hello", { timeoutMs: 20 }), /Cannot publish.*is down/);
  bus.start();
  await until(() => fleet.connection.connected);
  assert.equal(bus.retained("placard/sign/door/show"), undefined);
});

Deno.test("One sign's garbage is named, and the rest are untouched", async () => {
  await using s = await shop({ screens: true });
  const png = encodePng(createFrame({ width: 8, height: 8 }));
  s.bus.publish("placard/sign/door/status", "{oops", RETAIN);
  s.bus.publish("placard/sign/door/screen", "<svg onload=x>", RETAIN);
  s.bus.publish("placard/sign/door/result", "null");
  s.bus.publish("placard/sign/big/status", " ".repeat(600_000), RETAIN);
  s.bus.publish("placard/sign/\u001b[2J/online", "online", RETAIN);
  s.bus.publish("placard/sign/milk/screen", png, RETAIN);
  await until(() => s.fleet.signs.get("milk").screen);
  assert.deepEqual(s.fleet.signs.get("milk").screen, png);
  assert.match(s.fleet.signs.get("door").problem, /Cannot read the JSON/);
  assert.equal(s.fleet.signs.get("door").screen, undefined);
  assert.match(s.fleet.signs.get("big").problem, /limit of 512 KiB/);
  assert.equal(s.fleet.signs.size, 4);
  assert.deepEqual(outcomes(await s.fleet.send(DAIRY, "Hi")), { milk: "shown", eggs: "shown" });
});

Deno.test("A sign leaves the fleet when its retained reports are removed", async () => {
  await using s = await shop();
  const changes = [];
  s.fleet.on("change", (id, sign) => changes.push([id, sign?.online]));
  s.bus.publish("placard/sign/door/online", "", RETAIN);
  s.bus.publish("placard/sign/door/status", "", RETAIN);
  await until(() => changes.length === 2);
  assert.deepEqual(changes, [["door", false], ["door", undefined]]);
  assert.equal(s.fleet.signs.has("door"), false);
});

Deno.test("send retains the message, and clear removes it", async () => {
  await using s = await shop();
  const [answer] = await s.fleet.send(DOOR, { id: "a", content: "Hi" }, { slot: "promo" });
  assert.deepEqual([answer.outcome, answer.ok, answer.result.id], ["shown", true, "a"]);
  assert.equal(text(s.bus.retained("placard/sign/door/show/promo")), '{"id":"a","content":"Hi"}');
  s.signs.behaviour = () => [{ id: "a" }];
  assert.deepEqual(outcomes(await s.fleet.clear(DOOR, { slot: "promo" })), { door: "cleared" });
  assert.equal(s.bus.retained("placard/sign/door/show/promo"), undefined);
});

Deno.test("A wrong message or name is refused before anything is sent", async () => {
  await using s = await shop();
  await assert.rejects(s.fleet.send(DOOR, { content: { type: "txt" } }), Rejection);
  await assert.rejects(s.fleet.send(DOOR, ""), /would clear the slot/);
  await assert.rejects(s.fleet.send({ scope: "sign", name: "a/b" }, "Hi"), /holds "\/"/);
  await assert.rejects(s.fleet.clear(DOOR, { slot: "#" }), /slot: .*holds "#"/);
  await assert.rejects(s.fleet.command(DOOR, "reboot"), /action: Expected/);
  assert.deepEqual(s.signs.heard, []);
});

Deno.test("Offline and unknown signs are named without a wait, and a silent one at the deadline", async () => {
  await using s = await shop();
  await s.signs.leave("eggs");
  await until(() => !s.fleet.signs.get("eggs").online);
  assert.deepEqual(outcomes(await s.fleet.send(DAIRY, "Hi")), { milk: "shown", eggs: "offline" });
  const stranger = { scope: "sign", name: "dor" };
  assert.deepEqual(outcomes(await s.fleet.send(stranger, "Hi")), { dor: "unknown" });
  assert.deepEqual(await s.fleet.send({ scope: "group", name: "none" }, "Hi"), []);
  s.signs.behaviour = () => [{ id: "another" }, { topic: "placard/group/all/show" }];
  const [silent] = await s.fleet.send(DOOR, "Hi", { timeoutMs: 30 });
  assert.deepEqual([silent.outcome, silent.ok], ["unanswered", false]);
});

Deno.test("Waiting is a success unless its reason is a fault or the caller waits for the screen", async () => {
  await using s = await shop();
  const waiting = { outcome: "waiting", reason: "rate-limit" };
  const ask = async (results, options = {}) => {
    s.signs.behaviour = () => results;
    const [{ outcome, ok }] = await s.fleet.send(DOOR, crypto.randomUUID(), options);
    return [outcome, ok];
  };
  assert.deepEqual(await ask([waiting]), ["waiting", true]);
  assert.deepEqual(await ask([{ ...waiting, reason: "fault" }]), ["waiting", false]);
  assert.deepEqual(await ask([waiting, {}], { wait: true }), ["shown", true]);
  assert.deepEqual(await ask([waiting], { wait: true, timeoutMs: 30 }), ["waiting", false]);
  assert.deepEqual(await ask([{ outcome: "expired" }]), ["expired", false]);
});

Deno.test("A waiting sign's answer says why and until when, on its own clock", async () => {
  await using s = await shop();
  const until = "2027-01-04T08:00:00.25+01:00";
  s.signs.behaviour = () => [{ outcome: "waiting", reason: "outranked", until }];
  const [{ detail }] = await s.fleet.send(DOOR, "Hi");
  assert.equal(detail, "another slot outranks it until 2027-01-04 08:00:00 +01:00");
});

Deno.test("A message that the broker dropped is published again", async () => {
  await using s = await shop();
  s.signs.behaviour = () => s.signs.heard.length === 1 ? [] : [{}];
  const answers = await s.fleet.send(DOOR, "Hi", { timeoutMs: 2000 });
  assert.deepEqual([outcomes(answers), s.signs.heard.length], [{ door: "shown" }, 2]);
});

Deno.test("The end of an earlier message with the same id is not taken for the answer", async () => {
  await using s = await shop();
  const message = { id: "price", content: "1.29" };
  s.signs.behaviour = () => [{ outcome: "superseded" }, {}];
  assert.deepEqual(outcomes(await s.fleet.send(DOOR, message)), { door: "shown" });
  s.signs.behaviour = () => [{ outcome: "superseded" }, { id: "someone else's" }];
  assert.deepEqual(outcomes(await s.fleet.send(DOOR, message)), { door: "superseded" });
});

for (const forget of [false, true]) {
  Deno.test(`No answer is lost to a broker that restarts ${forget ? "empty" : "intact"}`, async () => {
    await using s = await shop();
    s.signs.behaviour = (sign) => sign === "milk" ? [{}] : [];
    const answered = [];
    const sending = s.fleet.send(DOOR, "Hi");
    const clearing = s.fleet.clear(DOOR, { slot: "promo" });
    const storing = s.fleet.command(DAIRY, "store", { onAnswer: (one) => answered.push(one.sign) });
    await until(() => answered.length === 1);
    s.bus.stop({ forget });
    const duringOutage = s.fleet.send(DAIRY, "Sale");
    const stores = [];
    s.signs.behaviour = (sign, { topic }) => {
      if (topic.endsWith("/command")) stores.push(sign);
      return [{}];
    };
    s.bus.start();
    assert.deepEqual(outcomes(await sending), { door: "shown" });
    assert.deepEqual(outcomes(await clearing), { door: "cleared" });
    assert.deepEqual(outcomes(await storing), { milk: "done", eggs: "done" });
    assert.deepEqual(outcomes(await duringOutage), { milk: "shown", eggs: "shown" });
    assert.equal(stores.includes("milk"), false);
    assert.equal(text(s.bus.retained("placard/sign/door/show")), "Hi");
  });
}

Deno.test("A sign that went down with the broker is waited for", async () => {
  await using s = await shop();
  await s.signs[Symbol.asyncDispose]();
  s.bus.stop({ forget: true });
  s.bus.start();
  await until(() => s.fleet.connection.connected);
  assert.equal(s.fleet.signs.get("door").online, false);
  const sending = s.fleet.send(DOOR, "Hi");
  await until(() => s.bus.retained("placard/sign/door/show"));
  await using _returned = await StandIns.start(s.bus, { door: {} });
  assert.deepEqual(outcomes(await sending), { door: "shown" });
});

Deno.test("Publishing again never puts an older message over a newer one", async () => {
  await using s = await shop();
  s.signs.behaviour = () => [];
  const older = s.fleet.send(DOOR, "Old");
  await until(() => s.signs.heard.length === 1);
  s.signs.behaviour = () => [{}];
  await s.fleet.send(DOOR, "New");
  s.bus.stop();
  s.bus.start();
  await until(() => s.fleet.connection.connected);
  await s.fleet.close();
  await older;
  assert.equal(text(s.bus.retained("placard/sign/door/show")), "New");
});

const CORRECTIONS = {
  "a retained correction": ["9.99", { retain: true }],
  "an unretained correction": ["9.99", {}],
  "a clearing": ["", { retain: true }],
};
for (const [name, [correction, options]] of Object.entries(CORRECTIONS)) {
  for (const version of [4, 5]) {
    Deno.test(`A reminder never goes over ${name} by another client, on MQTT ${version}`, async () => {
      await using s = await shop({}, { version });
      s.signs.behaviour = () => [];
      const sending = s.fleet.send(DAIRY, "0.99", { timeoutMs: 400 });
      await until(() => s.signs.heard.length === 1);
      s.bus.publish("placard/group/dairy/show", correction, options);
      await sending;
      assert.deepEqual(s.signs.heard.map(({ payload }) => text(payload)), ["0.99", correction]);
    });
  }
}

Deno.test("After an outage a message goes over an older one, and not over a newer one", async () => {
  for (const [age, expected] of [[60_000, "Ours"], [-60_000, "Theirs"], [undefined, "Theirs"]]) {
    await using s = await shop();
    s.signs.behaviour = () => [];
    const sending = s.fleet.send(DOOR, "Ours", { timeoutMs: 200 });
    await until(() => s.signs.heard.length === 1);
    s.bus.stop();
    s.bus.start();
    s.bus.publish("placard/sign/door/show", "Theirs", {
      retain: true,
      stamp: age && Date.now() - age,
    });
    await sending;
    assert.equal(text(s.bus.retained("placard/sign/door/show")), expected);
  }
});

Deno.test("Values that a later sign sends are kept, in its status and its results", async () => {
  await using s = await shop();
  const slots = [{ id: "a", topic: "t", priority: 0, reason: "battery" }];
  const status = statusOf({
    state: "dozing",
    colors: ["white", "teal"],
    temperature_state: "damp",
    slots,
  });
  s.bus.publish("placard/sign/door/status", JSON.stringify(status), RETAIN);
  s.signs.behaviour = () => [{ outcome: "waiting", reason: "battery", refresh: "grey" }];
  const [answer] = await s.fleet.send(DOOR, "Hi");
  assert.deepEqual([answer.outcome, answer.detail], ["waiting", "battery"]);
  assert.deepEqual(s.fleet.signs.get("door").status, status);
  s.signs.behaviour = () => [{ outcome: "postponed" }];
  const [{ outcome, ok }] = await s.fleet.send(DOOR, "Ho");
  assert.deepEqual([outcome, ok], ["postponed", false]);
});

Deno.test("A signal or closing ends a wait with the answers so far", async () => {
  await using s = await shop();
  s.signs.behaviour = (sign) => sign === "milk" ? [{}] : [];
  const stop = new AbortController();
  const options = { signal: stop.signal, onAnswer: () => stop.abort() };
  const answers = await s.fleet.send(DAIRY, "Hi", options);
  assert.deepEqual(outcomes(answers), { milk: "shown", eggs: "unanswered" });
  await s.fleet.close();
  await assert.rejects(s.fleet.send(DOOR, "Hi"), /the fleet is closed/);
});

Deno.test("isOverdue allows five minutes, and never counts a stored sign", () => {
  const due = "2027-01-04T08:00:00+01:00";
  const sign = (next_full_refresh) => ({ id: "a", status: statusOf({ next_full_refresh }) });
  assert.equal(isOverdue(sign(due), Date.parse(due) + 4 * 60_000), false);
  assert.equal(isOverdue(sign(due), Date.parse(due) + 6 * 60_000), true);
  assert.equal(isOverdue(sign(null)), false);
});

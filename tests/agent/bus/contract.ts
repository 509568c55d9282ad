import assert from "node:assert/strict";
import { EventEmitter, on } from "node:events";
import { withDeadline } from "../../../agent/system/deadline.ts";

/** Connects, and gives all that then happens as lines of text. */
export function join(bus, clientId, { handle = () => {}, ...session } = {}) {
  const emitter = new EventEmitter();
  const events = on(emitter, "event");
  const tell = (line) => void emitter.emit("event", line);
  const connection = bus.connect({
    clientId,
    persistent: false,
    onConnect: (resumed) => tell(resumed ? "resumed" : "connected"),
    onDisconnect: ({ message }) => tell(`down: ${message}`),
    async onMessage({ topic, payload, retained }) {
      tell(`${topic}=${new TextDecoder().decode(payload)}${retained ? " (retained)" : ""}`);
      await handle();
    },
    ...session,
  });
  const next = async () => (await withDeadline(events.next(), 30_000, "hear an event")).value[0];
  return {
    connection,
    next,
    async expect(...lines) {
      for (const line of lines) assert.equal((await next()).replace(/^down.*/, "down"), line);
    },
    [Symbol.asyncDispose]: () => connection.close(),
  };
}

async function joined(bus, clientId, filters = [], options = {}) {
  const client = join(bus, clientId, options);
  await client.expect("connected");
  if (filters.length > 0) await client.connection.subscribe(filters);
  return client;
}

/** Holds a bus to what the agent and the fleet count on. */
export function describeBus(name, open) {
  const test = (sentence, run) =>
    Deno.test(`${name} ${sentence}`, async () => {
      await using network = await open();
      await using sender = await joined(network.bus, "sender");
      await run(network, (...values) => sender.connection.publish(...values));
    });
  const RETAIN = { retain: true };

  test(
    "delivers what a filter matches, in order, until it is dropped",
    async ({ bus }, publish) => {
      await using client = await joined(bus, "reader", ["a/show/#", "+/command"]);
      for (const topic of ["a/show", "a/shown", "a/show/x/y", "b/command", "b/c/command"]) {
        await publish(topic, "1");
      }
      await client.expect("a/show=1", "a/show/x/y=1", "b/command=1");
      await client.connection.unsubscribe(["a/show/#"]);
      await publish("a/show", "2");
      await publish("a/command", Uint8Array.of(0, 51, 0).subarray(1, 2));
      await client.expect("a/command=3");
    },
  );

  test("flags a replay as retained, and a live message not", async ({ bus }, publish) => {
    await publish("t/kept", "old", RETAIN);
    await publish("t/kept", "new", RETAIN);
    await publish("t/gone", "x", RETAIN);
    await publish("t/gone", "", RETAIN);
    await using client = await joined(bus, "reader", ["t/#"]);
    await client.expect("t/kept=new (retained)");
    await publish("t/kept", "", RETAIN);
    await client.expect("t/kept=");
  });

  test("carries a message of a megabyte", async ({ bus }, publish) => {
    await using client = await joined(bus, "reader", ["t"]);
    await publish("t", "x".repeat(2 ** 20));
    assert.equal((await client.next()).length, 2 + 2 ** 20);
  });

  test("queues for a persistent session, and for no other", async ({ bus }, publish) => {
    for (const persistent of [true, false]) {
      const id = `reader-${persistent}`;
      await (await joined(bus, id, ["t"], { persistent })).connection.close();
      await publish("t", "missed");
      await using client = join(bus, id, { persistent });
      await client.expect(...persistent ? ["resumed", "t=missed"] : ["connected"]);
      await client.connection.subscribe(["t"]);
      await publish("t", "live");
      await client.expect("t=live");
    }
  });

  test("delivers again what was not handled", async ({ bus }, publish) => {
    let failures = 1;
    const handle = () => failures-- > 0 ? Promise.reject(new Error("No disk")) : undefined;
    await using client = await joined(bus, "reader", ["t"], { persistent: true, handle });
    await publish("t", "1");
    await client.expect("t=1", "down", "resumed", "t=1");
  });

  test("hands over one message at a time", async ({ bus }, publish) => {
    const gate = Promise.withResolvers();
    let begun = 0;
    const handle = () => (begun++, gate.promise);
    await using client = await joined(bus, "reader", ["t"], { handle });
    await using witness = await joined(bus, "witness", ["t"]);
    await publish("t", "1");
    await publish("t", "2");
    await client.expect("t=1");
    await witness.expect("t=1", "t=2");
    assert.equal(begun, 1);
    gate.resolve();
    await client.expect("t=2");
  });

  test(
    "publishes the will on a cut, not on a goodbye, and reconnects",
    async (network, publish) => {
      await using witness = await joined(network.bus, "witness", ["will"]);
      const will = { topic: "will", payload: "gone" };
      await using victim = await joined(network.victimBus, "victim", [], { will });
      network.cutVictim();
      await victim.expect("down", "connected");
      await witness.expect("will=gone");
      await victim.connection.close();
      await assert.rejects(victim.connection.publish("t", "x"), /not connected/i);
      await publish("will", "end");
      await witness.expect("will=end");
    },
  );
}

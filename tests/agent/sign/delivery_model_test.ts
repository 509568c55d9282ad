import assert from "node:assert/strict";
import { hashPayload } from "../../../schemas/payload_id.ts";
import { QUEUE_LIMIT, runDeliveryModel } from "./delivery_model.ts";
import { OWN, World } from "./world.ts";

const SEED = Number(Deno.env.get("SEED") ?? 1);

async function run(version, steps, tamper = (parts) => parts) {
  const settings = { groups: ["floor"], care: { min_interval: "0s" } };
  await using world = new World(settings, { version, queueLimit: QUEUE_LIMIT });
  const { bus } = world;
  world.tamper = tamper;
  await world.start();
  const restart = (change = () => {}, options = {}) => {
    bus.stop(options);
    change();
    bus.start();
  };
  return await runDeliveryModel({
    publish: (topic, payload, options) => bus.publish(topic, payload, options),
    flood: () => bus.publish(`${OWN}/command`, ""),
    leave: (how) => world[how](),
    return(groups) {
      world.settings.groups = groups;
      return world.start();
    },
    restart,
    save: () => bus.save(),
    expires: () => bus.expire("placard-door"),
    forgets: () => restart(undefined, { forget: true }),
    settle: () => world.pass().then(() => world.status),
    assertShows: (text) => world.assertShows(text),
  }, { seed: SEED * 10 + version, steps, version });
}

for (const version of [5, 4]) {
  Deno.test(`Every slot ends as the delivery rules say, on MQTT ${version}`, async () => {
    const counts = await run(version, 400);
    const rules = [
      "retained",
      "missed clear",
      "broker lost all",
      "never retained",
      "another group",
    ];
    for (const rule of [...rules, ...version === 5 ? ["unretained", "older save"] : []]) {
      assert(counts[rule] > 0, `${rule}: ${JSON.stringify(counts)}`);
    }
  });
}

/** Changes what the agent hears. `change` gets each delivery, and whether the session resumed. */
const hearing = (change) => (parts) => {
  let wasResumed;
  const connect = (session) =>
    parts.bus.connect({
      ...session,
      onConnect: (resumed) => session.onConnect(wasResumed = resumed),
      onBatch: (batch) => session.onBatch(batch.flatMap((one) => change(one, wasResumed) ?? [])),
    });
  return { ...parts, bus: { connect } };
};

const BREAKAGES = {
  "never takes back a replayed payload that has left its slot"() {
    const [departed, held] = [new Set(), new Map()];
    return hearing((delivery, wasResumed) => {
      const { topic, payload, retained } = delivery;
      const key = topic + hashPayload(payload);
      if (retained && wasResumed && departed.has(key) && held.get(topic) !== key) {
        return { ...delivery, payload: held.get(`${topic}#`) };
      }
      if (topic.includes("/show")) {
        departed.add(key), held.set(topic, key).set(`${topic}#`, payload);
      }
      return delivery;
    });
  },
  "takes every live message for a retained one": () =>
    hearing((delivery) => delivery.retained ? delivery : { ...delivery, retainFlag: true }),
  "ignores stamps": () => hearing((delivery) => ({ ...delivery, stamp: undefined })),
  "never hears its own status": () =>
    hearing((delivery) => delivery.topic.endsWith("/status") ? undefined : delivery),
};

for (const [name, breakage] of Object.entries(BREAKAGES)) {
  Deno.test(`The delivery model fails a sign that ${name}`, async () => {
    await assert.rejects(run(5, 400, breakage()), { message: /^slot: / });
  });
}

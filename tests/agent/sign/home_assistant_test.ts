import assert from "node:assert/strict";
import { HOUR } from "../../../schemas/time.ts";
import { OWN, World } from "./world.ts";

const CONFIG = "homeassistant/device/placard_door/config";
const DISCOVERY = { home_assistant: { discovery: true } };

Deno.test("A sign is not announced unless discovery is on", async () => {
  await using world = await World.started();
  assert.equal(world.retained(CONFIG), undefined);
});

Deno.test("Each entity that is announced works on the sign", async () => {
  await using world = await World.started(DISCOVERY);
  const { components, device, origin } = JSON.parse(world.retained(CONFIG));
  assert.deepEqual([device.identifiers, origin.name], [["placard_door"], "Placard"]);
  for (const [name, { qos, availability_topic }] of Object.entries(components)) {
    const availability = ["message", "clear"].includes(name) ? undefined : `${OWN}/online`;
    assert.deepEqual([qos, availability_topic], [1, availability], name);
  }
  const entities = Object.values(components);
  assert.equal(new Set(entities.map(({ unique_id }) => unique_id)).size, entities.length);
  assert.equal(world.bus.retained(components.screen.image_topic)[1], "P".charCodeAt(0));

  for (const name of ["state", "last_refresh", "temperature"]) {
    const [, field] = /^{{ value_json\.(\w+) }}$/.exec(components[name].value_template);
    assert(field in JSON.parse(world.retained(components[name].state_topic)));
  }
  for (const name of ["refresh", "store", "resume", "identify"]) {
    world.publish(components[name].command_topic, components[name].payload_press, false);
    await world.pass();
    assert.deepEqual([world.results.at(-1).outcome, world.results.at(-1).action], ["done", name]);
  }
  assert.deepEqual(
    [components.message.platform, components.message.command_topic, components.message.retain],
    ["notify", `${OWN}/show`, true],
  );
  await world.show("Open");
  const { command_topic, payload_press, retain } = components.clear;
  world.publish(command_topic, payload_press, retain);
  await world.pass(HOUR);
  await world.assertShows();
  assert.equal(world.retained(`${OWN}/show`), undefined);
  for (const { state_topic, value_template } of [components.problem, components.result]) {
    const report = state_topic === `${OWN}/result` ? world.results.at(-1) : world.status;
    for (const [, field] of value_template.matchAll(/value_json\.(\w+)/g)) assert(field in report);
  }
});

Deno.test("The sign is announced again after Home Assistant's birth message", async () => {
  await using world = await World.started(DISCOVERY);
  world.publish(CONFIG, "");
  world.publish("homeassistant/status", "offline", false);
  await world.pass();
  assert.equal(world.retained(CONFIG), undefined);
  world.publish("homeassistant/status", "online", false);
  await world.pass();
  assert(world.retained(CONFIG));
});

Deno.test("Ids that discovery cannot spell stay apart", async () => {
  const topics = [];
  for (const id of ["tür 1", "tör 1"]) {
    await using world = await World.started({ id, ...DISCOVERY });
    const reader = world.bus.connect({
      clientId: "reader",
      onConnect: () => reader.subscribe(["homeassistant/#"]),
      onMessage: ({ topic }) => void topics.push(topic),
    });
    await world.pass();
  }
  assert.equal(new Set(topics).size, 2);
  for (const topic of topics) assert.match(topic, /^homeassistant\/device\/[\w-]+\/config$/);
});

// Which message a slot holds, as docs/delivery.md promises it, worked out apart from the agent.
import assert from "node:assert/strict";
import * as fc from "fast-check";

export const GROUP_SLOT = "placard/group/floor/show";
/** From the strongest to the weakest. */
export const SLOTS = ["placard/sign/door/show/a", "placard/sign/door/show", GROUP_SLOT];
export const QUEUE_LIMIT = 25;
/** Few, so that content repeats. The empty one clears. */
const TEXTS = ["OPEN", "CLOSED", "BUSY", ""];

const odds = (inTen) => fc.nat(9).map((tenth) => tenth < inTen);
const publishing = fc.record({
  topic: fc.constantFrom(...SLOTS),
  text: fc.constantFrom(...TEXTS),
  retain: odds(8),
  qos: fc.constantFrom(0, 1),
  isStamped: odds(6),
});
const step = fc.record({
  /** Sent while the sign listens, and then while it is away. */
  live: fc.array(publishing, { maxLength: 3 }),
  missed: fc.array(publishing, { maxLength: 4 }),
  leaves: fc.constantFrom("stop", "kill"),
  changesGroup: odds(2),
  floods: odds(2),
  broker: fc.constantFrom(
    "stays",
    "stays",
    "stays",
    "expires",
    "expires",
    "restarts",
    "saves",
    "forgets",
    "reverts",
  ),
});

/**
 * Takes a sign through random absences, and checks every slot and the screen after each. `rig` is
 * the sign and its broker. Returns how often each kind of ending was checked.
 */
export async function runDeliveryModel(rig, { seed, steps, version }) {
  const counts = {};
  let retained = new Map();
  let stamp = 1;
  let isMember = true;
  let saved;
  /** For each slot: its `text`, the retained message that the sign knows of, and its `kind`. */
  const slots = new Map(SLOTS.map((topic) => [topic, { text: "", kind: "retained" }]));

  async function publish({ isStamped, ...rest }) {
    const message = {
      ...rest,
      stamp: isStamped && rest.retain && version === 5 ? stamp++ : undefined,
    };
    const { topic, text, retain } = message;
    if (retain && text === "") retained.delete(topic);
    else if (retain) retained.set(topic, message);
    await rig.publish(topic, text && JSON.stringify({ id: text, content: text }), message);
    return message;
  }

  async function check(endingsOf, story) {
    const status = await rig.settle();
    for (const topic of SLOTS) {
      const text = status.slots.find((slot) => slot.topic === topic)?.id ?? "";
      const warns = status.warnings.some((warning) => new RegExp(`${topic}[. ,]`).test(warning));
      const endings = topic === GROUP_SLOT && !isMember
        ? [{ text: "", kind: "retained", rule: "another group" }]
        : endingsOf(topic);
      const ending = endings.find((one) => one.text === text && (one.kind === "warned") === warns);
      assert(
        ending,
        `slot: seed ${seed}, ${topic} ${
          JSON.stringify({ text, warns, endings, before: slots.get(topic), story })
        }`,
      );
      if (endings.length === 1 && ending.rule) counts[ending.rule] = (counts[ending.rule] ?? 0) + 1;
      slots.set(topic, ending);
    }
    await rig.assertShows(SLOTS.map((topic) => slots.get(topic).text).find(Boolean));
  }

  for (const story of await fc.sample(step, { seed, numRuns: steps, unbiased: true })) {
    for (const one of story.live) {
      const message = await publish(one);
      await check(
        (
          topic,
        ) => [topic === one.topic ? afterHearing(slots.get(topic), message) : slots.get(topic)],
        story,
      );
    }

    await rig.leave(story.leaves);
    let queue = [];
    // The session has the group only if the sign was in it; a full queue drops what comes.
    for (let filler = 0; story.floods && filler < 2 * QUEUE_LIMIT; filler++) await rig.flood();
    for (const one of story.missed) {
      const message = await publish(one);
      if (one.qos === 1 && !story.floods) queue.push(message);
    }
    const fate = story.broker === "reverts" && !saved ? "stays" : story.broker;
    if (fate === "saves") saved = { restore: await rig.save(), retained: new Map(retained), queue };
    else if (fate === "reverts") await rig.restart(saved.restore);
    else if (fate === "restarts") await rig.restart();
    else if (fate !== "stays") await rig[fate]();
    if (fate === "expires" || fate === "forgets") queue = [];
    if (fate === "forgets") retained.clear();
    if (fate === "reverts") ({ queue } = saved), retained = new Map(saved.retained);

    const isNew = story.changesGroup || !isMember;
    if (story.changesGroup) isMember = !isMember;
    await rig.return(isMember ? ["floor"] : []);
    await check((topic) => {
      const heard = queue.filter((message) => message.topic === topic);
      const endings = (messages) =>
        endingsAfterAbsence(slots.get(topic), messages, retained.get(topic), { fate, version });
      // Whether a session of another time had the group is the broker's business.
      const isUnsure = topic === GROUP_SLOT && (isNew || fate === "reverts") && heard.length > 0;
      return [...endings(heard), ...isUnsure ? endings([]) : []];
    }, story);
  }
  return counts;
}

function afterHearing(slot, message) {
  const { text, retain, stamp } = message;
  if (retain) {
    return { text, kind: "retained", known: text ? message : undefined, stamp, rule: "live" };
  }
  const beneath = slot.isLost ? {} : { known: slot.known, stamp: slot.stamp };
  return { text, kind: "unretained", ...beneath, rule: "live" };
}

/** Lists the endings that the rules allow. Where they name one, there is one. */
function endingsAfterAbsence(before, heard, retained, { fate, version }) {
  const fromBroker = {
    text: retained?.text ?? "",
    kind: "retained",
    known: retained,
    stamp: retained?.stamp,
  };
  let slot = before;
  for (const message of heard) {
    if (!(message.stamp < slot.stamp)) slot = afterHearing(slot, message);
    else if (message.text !== slot.text) slot = { ...slot, kind: "warned" };
  }
  const warned = { ...slot, kind: "warned", isLost: !retained };

  if (retained) {
    if (retained.stamp < slot.stamp) {
      const kept = { ...fromBroker, stamp: slot.stamp };
      if (retained.text === slot.text) return [kept];
      if (retained.text === slot.known?.text) return [slot, warned];
      return [{ ...warned, rule: "older save" }];
    }
    const isKnown = retained.text === slot.known?.text && retained.stamp === slot.stamp;
    if (version === 5 && slot.kind === "unretained" && isKnown && slot.text !== retained.text) {
      return [{ ...slot, rule: "unretained" }];
    }
    return [{ ...fromBroker, rule: slot.text === retained.text ? "same" : "retained" }];
  }

  const empty = { text: "", kind: "retained", stamp: slot.stamp };
  if (slot.text === "") return [empty, ...slot.kind === "warned" ? [warned] : []];
  if (slot.kind === "unretained" && !slot.known) {
    // MQTT 3.1.1 does not say whether a queued message was retained, and may since have been cleared.
    return version === 4 && heard.length > 0 ? [warned] : [{ ...slot, rule: "never retained" }];
  }
  if (fate === "forgets") return [{ ...warned, rule: "broker lost all" }];
  const isProven = fate !== "reverts" && heard.length === 0 && slot.kind === "retained";
  return isProven
    ? [{ ...empty, stamp: undefined, rule: "missed clear" }]
    : [{ ...empty, stamp: undefined }, warned];
}

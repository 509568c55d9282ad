// Reading, sending and removing the message of one slot.
import { z } from "zod";
import { LIMITS } from "../../../schemas/limits.ts";
import { messageSchema } from "../../../schemas/message.ts";
import { nameSchema } from "../../../schemas/names.ts";
import { parsePayload } from "../../../schemas/payload.ts";
import { hashPayload } from "../../../schemas/payload_id.ts";
import { Rejection } from "../../../schemas/problem.ts";
import { decodeText } from "../../../schemas/text_encoding.ts";
import { MINUTE } from "../../../schemas/time.ts";
import { EVERY_SIGN, type Target } from "../../../schemas/topics.ts";
import { convertFile } from "../convert/convert.ts";
import { screensOf } from "../rows/draw_rows.ts";
import type { Fleet } from "../mod.ts";
import { withFields } from "../requests.ts";
import { writeReceipt } from "../shop/receipts.ts";
import { heldOf, zoneOf } from "../shop/slots.ts";
import { signsOf } from "../sign.ts";
import { type Context, messageReceipts } from "./context.ts";
import { HttpError, jsonOf, queryOf, readBody, requireBroker, type Route } from "./http.ts";
import type { Editable, Place, Retained } from "./protocol.ts";
import { placeOf } from "./sign_view.ts";
import { editableText, summarize } from "./summary.ts";
import { weekOf } from "./week.ts";

/** The version of a slot that holds nothing. */
const EMPTY = "none";
const ANY = "any";
const FARTHEST_WEEK = 520;

/** A priority as it is typed into a field. */
const prioritySchema = z.preprocess(
  (text) => /^[+-]?\d+$/.test(String(text)) ? Number(text) : text,
  messageSchema.shape.priority.unwrap(),
);
export const targetSchema = z.strictObject({ scope: z.enum(["sign", "group"]), name: nameSchema });
const placeSchema = targetSchema.extend({ slot: nameSchema.optional() });
const changeSchema = placeSchema.extend({ version: z.string().optional() });
const deliverySchema = changeSchema.extend({
  priority: prioritySchema.optional(),
  /** Follow it until it is shown, as for a label that still shows its code. */
  wait: z.stringbool().optional(),
});
const { from, until, during, priority } = messageSchema.shape;
const weekSchema = z.strictObject({
  sign: nameSchema,
  ahead: z.int().min(0).max(FARTHEST_WEEK).default(0),
  draft: z.strictObject({ place: placeSchema, from, until, during, priority }).optional(),
});

/** Returns the routes for slots. */
export function messageRoutes(context: Context): Record<string, Route> {
  const { fleet, feed, signal } = context;

  /** Fills a slot or empties it, unless it has changed since the page saw `version`. */
  const change = async (
    { slot, version, wait, ...target }: Omit<z.output<typeof deliverySchema>, "priority">,
    message?: Uint8Array,
  ): Promise<Response> => {
    requireBroker(fleet);
    // Only a page that has read the slot gives a version, so a login that cannot read still sends.
    if (version !== undefined) {
      const before = await fleet.get(target, { slot });
      if (version !== ANY && version !== (before ? hashPayload(before) : EMPTY)) {
        throw new HttpError(409, "Someone else has changed this message in the meantime");
      }
      const named = message ?? before;
      if (target.scope === "sign" && named) {
        const change = `${message ? "sent to" : "removed from"} ${target.name}`;
        await writeReceipt(fleet, [{ sign: target.name, slot, message }], {
          receipts: messageReceipts(context),
          title: `“${summarize(named).name}” ${change}`,
        });
      }
    }
    const job = feed.start((onAnswer) => {
      const options = { slot, signal, onAnswer, ...wait && { wait, timeoutMs: MINUTE } };
      return message ? fleet.send(target, message, options) : fleet.clear(target, options);
    });
    return Response.json(job, { status: 202 });
  };

  return {
    "POST /api/address": (request) => Response.json(queryOf(request, deliverySchema)),
    "POST /api/send": async (request) => {
      const { priority, ...place } = queryOf(request, deliverySchema);
      const file = await readBody(request, LIMITS.payloadBytes);
      const { payload } = await convertFile(file, screensOf(signsOf(fleet, place)));
      if (decodeText(payload).trim() === "") throw Rejection.at("", "The message is empty");
      parsePayload(payload);
      return change(place, priority === undefined ? payload : withFields(payload, { priority }));
    },
    "POST /api/clear": (request) => change(queryOf(request, changeSchema)),
    "GET /api/messages": async (request) => {
      const target = queryOf(request, targetSchema);
      const zone = zoneOf(signsOf(fleet, target)[0]);
      const messages = (await readMessages(fleet, target)).map(({ place, payload }): Retained => {
        const { message, life } = heldOf(payload, zone);
        return {
          ...summarize(payload, message),
          place,
          id: message?.id ?? "",
          priority: message?.priority ?? 0,
          version: hashPayload(payload),
          hasEnded: life.end <= Date.now(),
        };
      });
      return Response.json(messages);
    },
    "GET /api/message": async (request) => {
      const { slot, ...target } = queryOf(request, placeSchema);
      requireBroker(fleet);
      const payload = await fleet.get(target, { slot });
      if (!payload) throw new HttpError(404, "The broker keeps no message in this slot");
      const editable: Editable = { text: editableText(payload), version: hashPayload(payload) };
      return Response.json(editable);
    },
    "POST /api/week": async (request) => {
      const { sign, ahead, draft } = await jsonOf(request, weekSchema);
      const held = await readMessages(fleet, { scope: "sign", name: sign });
      return Response.json(weekOf(fleet, sign, held, { ahead, draft }));
    },
  };
}

/** Reads a group's slots, or all that reach a sign: its own and its groups'. */
async function readMessages(
  fleet: Fleet,
  target: Target,
): Promise<{ place: Place; payload: Uint8Array }[]> {
  requireBroker(fleet);
  const signs = signsOf(fleet, target);
  const groups = target.scope === "sign" ? [EVERY_SIGN, ...signs[0]?.status?.groups ?? []] : [];
  const owners: Target[] = [
    target,
    ...groups.filter((name) => nameSchema.safeParse(name).success).slice(0, LIMITS.slots)
      .map((name) => ({ scope: "group", name } as const)),
  ];
  const ownPlace = (topic: string): Place | undefined => {
    const place = placeOf(target.name, topic);
    const isOwn = owners.some(({ scope, name }) => place?.scope === scope && place.name === name);
    return isOwn ? place : undefined;
  };
  // Some brokers replay nothing for a wildcard, so the slots that signs report are named too.
  const reported = signs.flatMap(({ status }) => status?.slots.slice(0, LIMITS.slots) ?? [])
    .flatMap(({ topic }) => ownPlace(topic) ?? []);
  const filters = [...owners, ...reported, ...owners.map((owner) => ({ ...owner, slot: "+" }))]
    .map((place: Place) => fleet.topics.show(place, place.slot));
  return [...await fleet.retained([...new Set(filters)])].flatMap(([topic, payload]) => {
    const place = ownPlace(topic);
    return place ? [{ place, payload }] : [];
  });
}

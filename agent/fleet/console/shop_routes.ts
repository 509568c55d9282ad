// Pairs, price lists, promotions and undo.
import { z } from "zod";
import { check } from "../../../schemas/check.ts";
import { parseJson } from "../../../schemas/json.ts";
import { nameSchema } from "../../../schemas/names.ts";
import { Rejection } from "../../../schemas/problem.ts";
import { dateTimeSchema } from "../../../schemas/time.ts";
import { clearPromotion, findReceipt, listReceipts, pair, rollout, undo, unpair } from "../mod.ts";
import { LARGEST_FILE_BYTES } from "../tables/table.ts";
import { type Context, messageReceipts } from "./context.ts";
import { HttpError, jsonOf, queryOf, readBody, requireBroker, type Route } from "./http.ts";
import type { Work } from "./jobs.ts";
import { planPrices, type PriceFiles } from "./prices.ts";
import type { HistoryEntry } from "./protocol.ts";

const signSchema = z.strictObject({ sign: nameSchema });
const pairSchema = signSchema.extend({ sku: z.string(), name: z.string().optional() });
const endSchema = z.strictObject({
  slot: nameSchema,
  signs: z.array(nameSchema).min(1),
});
const optionsSchema = z.strictObject({
  sheet: z.string().optional(),
  columns: z.record(z.string(), z.string()).optional(),
  currency: z.string().optional(),
  decimalComma: z.boolean().optional(),
  from: dateTimeSchema.optional(),
  until: dateTimeSchema.optional(),
  version: z.string().optional(),
  /** The signs whose doubtful price is to be sent. */
  accepted: z.array(z.string()).default([]),
});

/** Returns the routes for a shop. */
export function shopRoutes(context: Context): Record<string, Route> {
  const { fleet, feed, signal, allow, receipts } = context;
  const start = (work: Work): Response => Response.json(feed.start(work), { status: 202 });
  const history = (): (HistoryEntry & { folder: string })[] =>
    [receipts, messageReceipts(context)]
      .flatMap((folder) =>
        folder ? listReceipts(folder, fleet).map((entry) => ({ ...entry, folder })) : []
      )
      .sort((a, b) => b.at.localeCompare(a.at));
  const changePairs = async (change: () => Promise<void>): Promise<Response> => {
    requireBroker(fleet);
    await change();
    await feed.contents.readPairs();
    return Response.json({});
  };
  return {
    "POST /api/pair": (request) => changePairs(() => pair(fleet, [queryOf(request, pairSchema)])),
    "POST /api/unpair": (request) =>
      changePairs(() => unpair(fleet, queryOf(request, signSchema).sign)),
    "POST /api/codes": () => {
      // Only blank labels are asked, so that no price on a shelf gives way to a code.
      const spare = [...fleet.signs.values()].filter(({ id, online, status }) =>
        online && status?.state === "blank" && !feed.contents.productOf(id)
      );
      if (spare.length === 0) {
        throw new HttpError(404, "No label is blank and unpaired. Open one, and choose Identify");
      }
      return start(async (onAnswer) => {
        const asked = spare.map(({ id }) =>
          fleet.command({ scope: "sign", name: id }, "identify", { signal, onAnswer })
        );
        return (await Promise.all(asked)).flat();
      });
    },
    "POST /api/prices/plan": async (request) => {
      const { files, options } = await readForm(request);
      requireBroker(fleet);
      return Response.json((await planPrices(context, files, options)).plan);
    },
    "POST /api/prices/send": async (request) => {
      const { files, options, title } = await readForm(request);
      requireBroker(fleet);
      const { plan, rows } = await planPrices(context, files, options);
      if (plan.errors.length > 0) throw new Rejection(plan.errors);
      if (plan.version !== options.version) {
        throw new HttpError(409, "The labels have changed in the meantime. Check the list again");
      }
      const accepted = new Set(options.accepted);
      const chosen = rows.filter(({ sign }, index) =>
        plan.changes[index]!.doubts.length === 0 || accepted.has(sign)
      );
      return start((onAnswer) =>
        rollout(fleet, chosen, { signal, onAnswer, allow, receipts, title })
      );
    },
    "POST /api/promotion/end": async (request) => {
      const { slot, signs } = await jsonOf(request, endSchema);
      const options = { slot, signal, receipts, title: "The end of a promotion" };
      return start((onAnswer) => clearPromotion(fleet, signs, { ...options, onAnswer }));
    },
    "GET /api/history": () =>
      Response.json({
        isKept: receipts !== undefined,
        entries: history().map(({ id, at, title, signs }) => ({ id, at, title, signs })),
      }),
    "POST /api/undo": (request) => {
      const { id } = queryOf(request, z.strictObject({ id: z.string() }));
      const entry = history().find((entry) => entry.id === id);
      if (!entry) throw new HttpError(404, "There is no such receipt");
      const receipt = findReceipt(entry.folder, id);
      return start((onAnswer) => undo(fleet, receipt, { signal, onAnswer }));
    },
  };
}

async function readForm(
  request: Request,
): Promise<{ files: PriceFiles; options: z.output<typeof optionsSchema>; title: string }> {
  const body = await readBody(request, LARGEST_FILE_BYTES) as Uint8Array<ArrayBuffer>;
  const headers = { "content-type": request.headers.get("content-type") ?? "" };
  const form = await new Response(body, { headers }).formData().catch(() => new FormData());
  const [file, template] = [form.get("file"), form.get("template")];
  if (!(file instanceof File)) throw Rejection.at("file", "Expected a form with a file");
  return {
    files: {
      file: await file.bytes(),
      template: template instanceof File ? await template.bytes() : undefined,
    },
    options: check(optionsSchema, parseJson(String(form.get("options") ?? "{}"))),
    title: file.name,
  };
}

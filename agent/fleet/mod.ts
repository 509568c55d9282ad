/**
 * The publishing side of Placard: see every sign, send to it, and learn what became of that.
 *
 * ```ts
 * await using fleet = await Fleet.connect({ broker: { url: "mqtt://localhost:1883" } });
 * const answers = await fleet.send({ scope: "sign", name: "door" }, { content: "Back at 3" });
 * ```
 *
 * @module
 */
export type { MessageInput } from "../../schemas/message.ts";
export { Rejection } from "../../schemas/problem.ts";
export type { Result, Status } from "../../schemas/reports.ts";
export type { Target } from "../../schemas/topics.ts";
export type { Bus } from "../bus/bus.ts";
export type { BrokerOptions } from "../bus/mqtt.ts";
export type { Answer, Outcome } from "./answer.ts";
export type { WaitOptions } from "./exchange.ts";
export { Fleet, type FleetEvents, type FleetOptions, type SlotOptions } from "./fleet.ts";
export type { ConnectionState } from "./connection.ts";
export { forget, type ForgetOptions, type ForgetReport } from "./forget.ts";
export type { Payload } from "./requests.ts";
export { rollout, type RolloutOptions, type RolloutReport } from "./rollout.ts";
export {
  type LabelOptions,
  labelRows,
  type Labels,
  needsPairs,
  type ReadOptions,
  readRows,
  type Row,
} from "./rows/rows.ts";
export { type DrawingOptions, drawRows } from "./rows/draw_rows.ts";
export type { Unmatched } from "./shop/match.ts";
export { getPairs, type Pair, pair, readPairs, unpair } from "./shop/pairs.ts";
export { type Flag, type PlannedRow, type PlanOptions, planRollout } from "./shop/plan.ts";
export { type PriceList, type PriceListOptions, readPriceList } from "./shop/price_list.ts";
export type { Columns } from "./shop/products.ts";
export { findReceipt, listReceipts, type Receipt, receiptsFolder } from "./shop/receipts.ts";
export { type ChangeReport, clearPromotion, undo } from "./shop/undo.ts";
export { type SlotWarning, slotWarnings } from "./slot_warnings.ts";
export { isOverdue, type Sign } from "./sign.ts";

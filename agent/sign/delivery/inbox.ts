import { setImmediate } from "node:timers/promises";
import type { Delivery } from "../../bus/bus.ts";
import type { SignConnection } from "../connection.ts";
import { isFor, type SignContext } from "../context.ts";
import type { CommandHandler } from "./command_handler.ts";
import type { SlotHandler } from "./slot_handler.ts";

/** Whom an inbox hands messages to. */
export interface InboxParts {
  readonly connection: SignConnection;
  readonly slotHandler: SlotHandler;
  readonly commandHandler: CommandHandler;
  /** Who hears each topic that is not Placard's own. */
  readonly listeners: ReadonlyMap<string, (delivery: Delivery) => void>;
  onChange(): void;
}

/** Routes a batch of messages by topic. It resolves, for the acknowledgement, after the save. */
export async function receiveBatch(
  sign: SignContext,
  batch: readonly Delivery[],
  { connection, slotHandler, commandHandler, listeners, onChange }: InboxParts,
): Promise<void> {
  const { synchronizer, outbox } = connection;
  const slots = new Map<string, Delivery[]>();
  const finish = async (deliveries: readonly Delivery[]): Promise<void> => {
    synchronizer.onHandled(deliveries);
    outbox.holdResults();
    onChange();
    // A refresh that starts in this turn saves the state too, which spares the disk one sync.
    await setImmediate();
    outbox.commit();
  };

  for (const delivery of synchronizer.beforeBatch(batch)) {
    const { topic } = delivery;
    const listener = listeners.get(topic);
    if (listener) {
      listener(delivery);
      onChange();
    } else if (!isFor(sign, topic)) {
      connection.subscriptions.leave(topic);
    } else if (sign.topics.parse(topic)?.kind === "command") {
      await commandHandler.receive(delivery);
      await finish([delivery]);
    } else {
      // In the order of their last messages, as a clearing may make room for another slot.
      const earlier = slots.get(topic) ?? [];
      if (!delivery.retained) slots.delete(topic);
      slots.set(topic, earlier);
      earlier.push(delivery);
    }
  }
  for (const [topic, deliveries] of slots) {
    await slotHandler.receive(topic, deliveries, synchronizer.isConnecting);
    await finish(deliveries);
  }
}

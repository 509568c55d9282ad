import { sniffImageFormat } from "../../schemas/image_format.ts";
import { quote } from "../../schemas/nearest.ts";
import { decodeText } from "../../schemas/text_encoding.ts";
import { printable } from "../system/log.ts";
import { type CliCommand, defineCommand } from "./command.ts";
import { BROKER_FLAGS } from "./flags.ts";
import { nameFlag, openFleet, targetFlags } from "./fleet_support.ts";
import { nameSome } from "./report.ts";
import { print, write } from "./terminal.ts";

export const command: CliCommand = defineCommand({
  usage: "(--sign ID | --group NAME) [--slot NAME]",
  flags: {
    sign: { value: "ID", help: "The sign whose slot to read" },
    group: { value: "NAME", help: "The group whose slot to read" },
    slot: { value: "NAME", help: "The slot. Default: the plain one" },
    ...BROKER_FLAGS,
  },
  examples: ["placard get --sign menu > menu.json", "placard get --group dairy --slot promo"],
  async run(flags): Promise<number> {
    const target = targetFlags(flags);
    const slot = nameFlag(flags.slot, "--slot");
    await using fleet = await openFleet(flags, flags.sign);
    const payload = await fleet.get(target, { slot });
    if (payload === undefined) {
      const topic = fleet.topics.show(target, slot);
      const held = fleet.signs.get(flags.sign ?? "")?.status?.slots.map((one) => one.topic) ?? [];
      const hint = held.includes(topic)
        ? ". The sign holds a message there, which was not retained or which this login may not read"
        : held.length > 0
        ? `. The sign holds ${nameSome(held.map(quote))}`
        : "";
      throw new Error(`The broker has no message at ${topic}${hint}`);
    }
    const format = sniffImageFormat(payload);
    if (!Deno.stdout.isTerminal()) write(Deno.stdout, payload);
    else if (format) throw new Error(`The slot holds a picture. Save it with > picture.${format}`);
    else print(decodeText(payload).trimEnd().split("\n").map(printable).join("\n"));
    return 0;
  },
});

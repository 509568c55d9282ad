import { z } from "zod";
import { messageSchema, templateSchema } from "../../schemas/message.ts";
import { type CliCommand, defineCommand } from "./command.ts";
import { printJson } from "./terminal.ts";

export const command: CliCommand = defineCommand({
  usage: "",
  flags: { json: { help: "Print JSON, as it does anyway" } },
  examples: ["placard schema > message.schema.json"],
  run(): number {
    const oneOf = [{ required: ["content"] }, { required: ["pages"] }];
    const schema = z.toJSONSchema(messageSchema, { io: "input" });
    const { content, pages } = schema.properties!;
    // In a template any field may be Liquid, so its content is left to the sign to check.
    const template = z.toJSONSchema(templateSchema, { io: "input" });
    printJson({
      ...template,
      $defs: schema.$defs,
      oneOf,
      if: { required: ["data"] },
      else: { properties: { content, pages } },
    });
    return 0;
  },
});

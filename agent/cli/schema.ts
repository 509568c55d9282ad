import { messageJsonSchema } from "../../schemas/json_schema.ts";
import { type CliCommand, defineCommand } from "./command.ts";
import { printJson } from "./terminal.ts";

export const command: CliCommand = defineCommand({
  usage: "",
  flags: { json: { help: "Print JSON, as it does anyway" } },
  examples: ["placard schema > message.schema.json"],
  run(): number {
    printJson(messageJsonSchema());
    return 0;
  },
});

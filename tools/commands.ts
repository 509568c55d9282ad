// Writes docs/commands.md from the commands' own help.
import type { CliCommand } from "../agent/cli/command.ts";
import { SUMMARIES } from "../agent/cli/summaries.ts";

/** The page that {@linkcode commandsPage} gives the text of. */
export const COMMANDS_PAGE: URL = new URL("../docs/commands.md", import.meta.url);

const OPENING = `# Commands

This page is made from \`placard COMMAND --help\`, by \`deno run -A tools/commands.ts\`. In a clone,
\`npx -y deno task placard\` stands for \`placard\`. Every command exits with 0 for success, 1 for
failure, and 2 for wrong usage or configuration.`;

/** Returns the text of the command reference. */
export async function commandsPage(): Promise<string> {
  const sections = await Promise.all(
    Object.entries(SUMMARIES).map(async ([name, summary]) => {
      const { command }: { command: CliCommand } = await import(`../agent/cli/${name}.ts`);
      return `## ${name}\n\n\`\`\`text\n${command.help(name, summary)}\n\`\`\``;
    }),
  );
  return `${[OPENING, ...sections].join("\n\n")}\n`;
}

if (import.meta.main) Deno.writeTextFileSync(COMMANDS_PAGE, await commandsPage());

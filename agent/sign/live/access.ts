import type { Source } from "../../../schemas/data.ts";
import { quote } from "../../../schemas/nearest.ts";
import { matchesFilter } from "../../../schemas/topics.ts";
import { refuseOrigin } from "../../render/data/fetch.ts";
import type { SignContext } from "../context.ts";

/** Says why a sign will not read a source, if it will not. */
export function refusalOf(
  { config, topics }: SignContext,
  { kind, address }: Source,
): string | undefined {
  if (kind === "url") {
    const { origin } = new URL(address);
    return config.data.allow.includes(origin) ? undefined : refuseOrigin(config.data.allow, origin);
  }
  const own = topics.parse(address);
  if (own?.scope === "sign" && own.name === config.id) {
    return "A sign cannot show its own topics, as each change would bring another";
  }
  if (config.data.topics.some((filter) => matchesFilter(filter, address))) return undefined;
  return `No filter in data.topics, in the sign's configuration, matches ${quote(address)}`;
}

import type { Source } from "../../../schemas/data.ts";
import { quote } from "../../../schemas/nearest.ts";
import { matchesFilter } from "../../../schemas/topics.ts";
import { refuseOrigin } from "../../render/data/fetch.ts";
import { isFor, type SignContext } from "../context.ts";

/** Says why a sign will not read a source, if it will not. */
export function refusalOf(
  sign: SignContext,
  { kind, address }: Source,
): string | undefined {
  const { config } = sign;
  if (kind === "url") {
    const { origin } = new URL(address);
    return config.data.allow.includes(origin) ? undefined : refuseOrigin(config.data.allow, origin);
  }
  if (isFor(sign, address)) return "A sign's own topics, and its groups', cannot be sources";
  if (config.data.topics.some((filter) => matchesFilter(filter, address))) return undefined;
  return `No filter in data.topics, in the sign's configuration, matches ${quote(address)}`;
}

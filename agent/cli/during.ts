import { check } from "../../schemas/check.ts";
import { quote } from "../../schemas/nearest.ts";
import { daysSchema, timeOfDaySchema } from "../../schemas/time.ts";
import { asUsage, UsageError } from "../system/usage_error.ts";

const TIMES = /(?:^| )(\d\d?:\d\d)-(\d\d?:\d\d)$/;

interface WindowInput {
  readonly days?: string[];
  readonly from?: string;
  readonly to?: string;
}

/** A range is spelt out, so that a sign of any release can read it. */
function daysOf(range: string): string[] {
  const { data: days } = daysSchema.safeParse(range);
  if (days?.length) return days;
  const example = '"sun", "mon-fri 08:00-18:00" or "sat,sun 10:00-14:00; 22:00-06:00"';
  throw new UsageError(`--during: Expected days and times such as ${example}, not ${quote(range)}`);
}

/** Reads `--during`: windows between semicolons, each with days, times or both. */
export function duringFlag(text: string): WindowInput[] {
  return text.replace(/\s+/g, " ").replace(/ ?[-–] ?/g, "-").split(";").map((part) => {
    const [times = "", from, to] = TIMES.exec(part.trim()) ?? [];
    const named = part.trim().slice(0, part.trim().length - times.length);
    const days = named === "" && times
      ? undefined
      : [...new Set(named.split(/, ?| /).flatMap(daysOf))];
    for (const time of from ? [from, to] : []) {
      asUsage(() => check(timeOfDaySchema, time, "--during"));
    }
    return { ...days && { days }, ...from && to && { from, to } };
  });
}

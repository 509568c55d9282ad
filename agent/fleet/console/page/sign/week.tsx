import type { VNode } from "preact";
import type { Week } from "../../protocol.ts";
import { describeDate } from "../dates.ts";

const SHADES = 4;

/** Seven days, each a bar of what the sign shows when. */
export function WeekView({ week: { days, zone } }: { week: Week }): VNode {
  const names = [...new Set(days.flatMap(({ stretches }) => stretches.map(({ name }) => name)))];
  return (
    <div class="week">
      <ul>
        {days.map(({ date, stretches }) => (
          <li key={date}>
            <span>{describeDate(date)}</span>
            <div>
              {stretches.map(({ from, to, minutes, name, isDraft }) => (
                <span
                  key={from}
                  title={name}
                  style={{ flexGrow: minutes }}
                  data-shade={isDraft ? "draft" : name ? names.indexOf(name) % SHADES : "blank"}
                >
                  {stretches.length > 1 && <small>{from}–{to}</small>}
                  {name ?? "Blank"}
                </span>
              ))}
            </div>
          </li>
        ))}
      </ul>
      <p class="hint">Times are the sign's own: {zone}.</p>
    </div>
  );
}

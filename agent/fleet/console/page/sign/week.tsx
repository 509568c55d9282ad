import type { VNode } from "preact";
import type { Week } from "../../protocol.ts";

const SHADES = 4;
const dates = new Intl.DateTimeFormat("en-GB", {
  weekday: "short",
  day: "numeric",
  month: "short",
  timeZone: "UTC",
});

/** Seven days, each a bar of what the sign shows when. */
export function WeekView({ week: { days, zone } }: { week: Week }): VNode {
  const names = [...new Set(days.flatMap(({ stretches }) => stretches.map(({ name }) => name)))];
  return (
    <div class="week">
      <ul>
        {days.map(({ date, stretches }) => (
          <li key={date}>
            <span>{dates.format(Date.parse(date)).replace(",", "")}</span>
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

import { Fragment, type VNode } from "preact";
import type { SourceStatus } from "../../../../../schemas/reports.ts";
import type { StatusView } from "../../protocol.ts";
import { describeSource } from "../condition.ts";
import { describeFormat, describeTime, figure } from "../words.ts";

type Fact = readonly [label: string, value: string, aside?: string | undefined];

/** The tables on a sign's care and its set-up. */
export function Facts({ status }: { status: StatusView }): VNode {
  const { refreshes, temperature, temperature_state: sensor, format } = status;
  const counts = Object.entries(refreshes).map(([kind, count]) => `${figure(count)} ${kind}`);
  const unread = sensor === "none" ? "Not measured" : "No reading";
  return (
    <>
      {status.sources && <Table title="Live data" facts={status.sources.map(sourceFact)} />}
      <Table
        title="Care"
        facts={[
          timeFact("Last full refresh", status.last_full_refresh, "Never"),
          timeFact("Next full refresh", status.next_full_refresh, "None planned"),
          ["Refreshes", counts.join(", ")],
          ["Temperature", temperature === null ? unread : `${temperature.toFixed(1)} °C`],
        ]}
      />
      <Table
        title="Set-up"
        facts={[
          ["Panel", status.panel, format && describeFormat(format)],
          ["Groups", status.groups.join(", ") || "None"],
          ["Time zone", status.time_zone],
          ["Version", status.version],
        ]}
      />
    </>
  );
}

function sourceFact({ name, state, updated, error }: SourceStatus): Fact {
  const age = updated && describeTime(updated)?.distance;
  return [name, describeSource(state) + (age ? `, updated ${age}` : ""), error ?? undefined];
}

function timeFact(label: string, time: string | null, absent: string): Fact {
  if (time === null) return [label, absent];
  const described = describeTime(time);
  return described ? [label, described.distance, described.date] : [label, "Unreadable"];
}

function Table({ title, facts }: { title: string; facts: readonly Fact[] }): VNode {
  return (
    <section>
      <div class="section-title">
        <h3>{title}</h3>
      </div>
      <dl>
        {facts.map(([label, value, aside], index) => (
          <Fragment key={index}>
            <dt>{label}</dt>
            <dd>{value}{aside && <small>{aside}</small>}</dd>
          </Fragment>
        ))}
      </dl>
    </section>
  );
}

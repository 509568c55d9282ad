import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { EVERY_SIGN, type Target } from "../../../../../schemas/topics.ts";
import type { SignView } from "../../protocol.ts";
import { command, type Removable, remove } from "../actions.ts";
import { byName, model } from "../model.ts";
import { Segments } from "../ui/inputs.tsx";
import { useJob } from "../ui/job.tsx";
import { Button } from "../ui/parts.tsx";
import { counted, describeSlot, figure } from "../words.ts";
import { addressOf, type Filter, narrow, NO_FILTER, parseFilter, STATE_FILTERS } from "./filter.ts";
import { Wall } from "./wall.tsx";

const ALARMING_TONES: Partial<Record<string, string>> = { offline: "warn", problems: "bad" };

interface SignsProps {
  readonly isStale: boolean;
  readonly onOpen: (id: string) => void;
}

/** The wall and its controls. The filter lives in the page's address, so a link can keep it. */
export function Signs({ isStale, onOpen }: SignsProps): VNode | null {
  const [filter, setFilter] = useState(() => parseFilter(location.search));
  const toast = useJob();
  const change = (part: Partial<Filter>): void => {
    setFilter({ ...filter, ...part });
    history.replaceState(null, "", addressOf({ ...filter, ...part }));
  };
  if (model.signs.size === 0) return <NoSigns />;

  const group: Target = { scope: "group", name: filter.group };
  const candidates = narrow(model.sorted(), filter);
  const matches = candidates.filter(STATE_FILTERS[filter.state].admits);
  const members = model.membersOf(group);
  const disabled = !model.isLive || members.length === 0;
  const isPartlyHidden = filter.text.trim() !== "" || filter.state !== "any";
  const send = (action: "refresh" | "resume" | "store") => () =>
    command(toast, group, action, { isPartlyHidden });
  return (
    <>
      <Filters filter={filter} signs={candidates} onChange={change} />
      <div class="heading">
        <h2>{filter.group === EVERY_SIGN ? "All signs" : filter.group}</h2>
        <p id="tally" role="status">
          {matches.length < members.length && `${figure(matches.length)} of `}
          {counted(members.length, "sign")}
        </p>
        <Segments
          label="View"
          value={filter.view}
          options={[["pictures", "Pictures"], ["list", "List"]]}
          onChange={(view) => change({ view })}
        />
        <details class="menu">
          <summary>{filter.group === EVERY_SIGN ? "For all" : "For the group"}</summary>
          <div onClick={({ currentTarget }) => currentTarget.closest("details")!.open = false}>
            <Button disabled={disabled} onClick={send("refresh")}>Refresh the screens</Button>
            <Button disabled={disabled} onClick={send("store")}>Blank for storage…</Button>
            <Button disabled={disabled} onClick={send("resume")}>Resume after storage</Button>
            <Button disabled={disabled} onClick={() => remove(toast, messagesOf(group, members))}>
              Remove a shared message…
            </Button>
          </div>
        </details>
      </div>
      <Wall signs={matches} filter={filter} isStale={isStale} onOpen={onOpen} />
      {matches.length === 0 && (
        <section class="empty">
          <h2>No sign matches</h2>
          <p>Try other words, or another group or state.</p>
          <Button onClick={() => change({ ...NO_FILTER, view: filter.view })}>
            Show every sign
          </Button>
        </section>
      )}
      <div class="toast">{toast.notice}</div>
    </>
  );
}

interface FiltersProps {
  readonly filter: Filter;
  readonly signs: readonly SignView[];
  readonly onChange: (part: Partial<Filter>) => void;
}

function Filters({ filter, signs, onChange }: FiltersProps): VNode {
  const states = Object.entries(STATE_FILTERS).map(([state, { label, admits }]) => {
    const count = signs.filter(admits).length;
    const tone = (count > 0 && ALARMING_TONES[state]) || "quiet";
    const text = (
      <>
        {label} <span class="count" data-tone={tone}>{figure(count)}</span>
      </>
    );
    return [state as Filter["state"], text] as const;
  });
  return (
    <search class="filters">
      <input
        id="search"
        type="search"
        placeholder="Find a sign, product or text"
        aria-label="Find a sign, product or text"
        aria-keyshortcuts="/"
        autocomplete="off"
        spellcheck={false}
        value={filter.text}
        onInput={(event) => onChange({ text: event.currentTarget.value })}
      />
      <select
        aria-label="Group"
        value={filter.group}
        onChange={(event) => onChange({ group: event.currentTarget.value })}
      >
        {[...new Set([EVERY_SIGN, ...model.groups(), filter.group])].map((name) => (
          <option key={name} value={name}>{name === EVERY_SIGN ? "All groups" : name}</option>
        ))}
      </select>
      <Segments
        label="State"
        value={filter.state}
        options={states}
        onChange={(state) => onChange({ state })}
      />
    </search>
  );
}

function NoSigns(): VNode | null {
  if (model.isLive) {
    return (
      <section class="empty">
        <h2>No signs yet</h2>
        <p>A sign appears here as soon as it reaches the broker. To try one without a panel:</p>
        <pre>
          {"placard run --panel waveshare-2in9b-v4 \\\n" +
            "  --broker URL --simulate sign.png \\\n  --state-dir state"}
        </pre>
      </section>
    );
  }
  if (model.link === "lost" || model.broker.state !== "loading") return null;
  return (
    <div class="wall loading" role="img" aria-label="Loading the signs">
      {[0, 1, 2, 3].map((key) => <div key={key} />)}
    </div>
  );
}

/** Lists the messages that a group's signs hold for it, or else its plain slot. */
function messagesOf(group: Target, members: readonly SignView[]): [Removable, ...Removable[]] {
  const bySlot = new Map<string | undefined, Removable>();
  for (const { place, summary } of members.flatMap(({ status }) => status?.slots ?? [])) {
    if (place?.scope !== "group" || place.name !== group.name) continue;
    bySlot.set(place.slot, { place, name: summary?.name ?? describeSlot(place) });
  }
  const [first = { place: group, name: describeSlot(group) }, ...others] = [...bySlot.values()]
    .sort((a, b) => byName(a.name, b.name));
  return [first, ...others];
}

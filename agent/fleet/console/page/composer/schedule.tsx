import type { VNode } from "preact";
import { Check, Input } from "../ui/inputs.tsx";
import { Button } from "../ui/parts.tsx";
import { DAY_NAMES, daysOf } from "./days.ts";
import { type Document, type Editing, isObject, listOf, textAt, withValue } from "./document.ts";

/** The controls for a message's weekdays, hours and dates. */
export function Schedule({ message, onChange }: Editing): VNode {
  const written = listOf(message.during).filter(isObject);
  const windows = written.length > 0 ? written : [{}];
  const setWindows = (next: readonly Document[]): void => {
    const isAlways = next.length === 1 && Object.keys(next[0]!).length === 0;
    onChange((old) => withValue(old, ["during"], isAlways ? undefined : next));
  };
  return (
    <>
      {windows.map((window, index) => (
        <WeeklyWindow
          key={index}
          window={window}
          onChange={(changed) => setWindows(windows.with(index, changed))}
          onRemove={windows.length > 1 && (() => setWindows(windows.toSpliced(index, 1)))}
        />
      ))}
      {written.length > 0 && (
        <Button
          kind="link"
          onClick={() => setWindows([...windows, { days: ["sat"] }])}
        >
          Add other days or hours
        </Button>
      )}
      <div class="pair">
        {([["from", "First day"], ["until", "Last day"]] as const).map(([key, label]) => (
          <DateField
            key={key}
            label={label}
            value={textAt(message, [key])}
            onChange={(value) => onChange((old) => withValue(old, [key], value || undefined))}
          />
        ))}
      </div>
    </>
  );
}

interface WindowProps {
  readonly window: Document;
  readonly onChange: (window: Document) => void;
  readonly onRemove: (() => void) | false;
}

function WeeklyWindow({ window, onChange, onRemove }: WindowProps): VNode {
  const days = daysOf(window.days);
  const set = (key: string, value: unknown): void => onChange(withValue(window, [key], value));
  const toggle = (day: string, isOn: boolean): void => {
    const chosen = DAY_NAMES.filter((one) => one === day ? isOn : days.includes(one));
    set("days", chosen.length > 0 ? chosen.map((one) => one.toLowerCase()) : undefined);
  };
  const time = (key: string): string => textAt(window, [key]).replace(/^24/, "00").padStart(5, "0");
  const [from, to] = ["from", "to"].map((key) => key in window ? time(key) : "");
  const isOvernight = from && to && to <= from && to !== "00:00";
  return (
    <div class="fields">
      <div class="days" role="group" aria-label="Days of the week">
        {DAY_NAMES.map((day) => (
          <Check
            key={day}
            label={day}
            checked={days.includes(day)}
            onChange={(isOn) => toggle(day, isOn)}
          />
        ))}
      </div>
      <div class="pair">
        <Input
          label="From"
          type="time"
          value={from!}
          onChange={(at) => set("from", at || undefined)}
        />
        <Input
          label="Until"
          type="time"
          value={to!}
          onChange={(at) => set("to", at || undefined)}
        />
      </div>
      <p class="hint">
        {days.length === 0 && "With no day ticked, it holds every day. "}
        {!from && !to && "With no hours, it holds all day."}
        {isOvernight && "It ends on the next day."}
      </p>
      {onRemove && <Button kind="link" onClick={onRemove}>Remove these days</Button>}
    </div>
  );
}

interface DateProps {
  readonly label: string;
  readonly value: string;
  readonly onChange: (value: string) => void;
}

/** A time of day or an offset that was written with the date stays with it. */
function DateField({ label, value, onChange }: DateProps): VNode {
  const time = value.slice("2027-01-04".length);
  return (
    <Input
      label={label}
      type="date"
      value={value.slice(0, value.length - time.length)}
      hint={time ? `At ${time.slice(1)}` : undefined}
      onChange={(date) => onChange(date && date + time)}
    />
  );
}

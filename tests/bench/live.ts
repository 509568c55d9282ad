// Templates on `placard run`, behind Mosquitto, and calendars in this process.
import { setTimeout as sleep } from "node:timers/promises";
import { readCalendar } from "../../agent/render/data/calendar.ts";
import { samplesAt } from "../../examples/live/samples.ts";
import { DAY, MINUTE } from "../../schemas/time.ts";
import { calendar, meeting } from "../agent/render/data/ics.ts";
import { CACHE, cpuMs, INSTANT, megabytes, SERVICE, SETTLE_MS, startSign } from "./agent.ts";
import { formatTime, median, race, timed } from "./race.ts";
import { growthRow, type Row } from "./row.ts";

const PANEL = "waveshare-2in9b-v4";
const TOPIC = { topic: "placard/data/air", retain: false };
const SENSOR = {
  data: { air: { topic: TOPIC.topic } },
  content: { type: "stat", value: "{{ air.t | number: 1 }}", unit: "°C", label: "Inside" },
};
const FLOOD_MS = 40_000;
/** With the default budget, and in the longest wait of a copy for the disk. */
const REFRESHES_A_DAY = DAY / (3 * MINUTE);
const SAVES_A_DAY = DAY / (5 * MINUTE);

const refreshesOf = ({ status: { refreshes: { full, fast, partial } } }) => full + fast + partial;
const writtenBy = (pid: number) =>
  Number(/^write_bytes: (\d+)/m.exec(Deno.readTextFileSync(`/proc/${pid}/io`))![1]);

/** Returns the row, and what one update writes to the disk. */
async function latency(): Promise<{ row: Row; bytes: number }> {
  await using bench = await startSign(PANEL, INSTANT, { screenFolder: "/dev/shm" });
  const { watcher, sign } = bench;
  await bench.show(SENSOR);
  const before = writtenBy(sign.child.pid);
  const times: number[] = [];
  for (let round = 0; round < 300; round++) {
    const count = refreshesOf(watcher);
    times.push(
      await timed(async () => {
        await watcher.publish({ t: round / 10 }, TOPIC);
        await watcher.until(() => refreshesOf(watcher) > count);
      })(round),
    );
  }
  const middle = median(times.slice(100));
  const work =
    "From a new value to the status that tells of its refresh, less the panel's own delays";
  return {
    row: {
      work,
      measured: `median ${formatTime(middle)}`,
      baseline: "",
      target: "median 30 ms",
      met: middle <= 30,
    },
    bytes: (writtenBy(sign.child.pid) - before) / times.length,
  };
}

async function floodRow(bytesAnUpdate: number): Promise<Row> {
  await using bench = await startSign(PANEL, SERVICE, {
    screenFolder: "/dev/shm",
    settings: { care: {} },
  });
  const { watcher, sign } = bench;
  await bench.show(SENSOR);
  let t = 0;
  const flood = setInterval(() => watcher.publish({ t: ++t / 10 }, TOPIC), 100);
  const read = () => ({
    cpu: cpuMs(sign.child.pid),
    memory: sign.memory("VmRSS"),
    written: writtenBy(sign.child.pid),
  });
  await sleep(SETTLE_MS + 5000);
  const before = read();
  await sleep(FLOOD_MS);
  const after = read();
  clearInterval(flood);
  const share = (after.cpu - before.cpu) / FLOOD_MS;
  const daily = (after.written - before.written) * DAY / FLOOD_MS +
    (REFRESHES_A_DAY + SAVES_A_DAY) * bytesAnUpdate;
  return {
    work: "A topic at 10 values a second, with the default budget, between refreshes",
    measured: `${(100 * share).toFixed(2)} % of a core; ${megabytes(before.memory)}, then ` +
      `${megabytes(after.memory)}; ${
        megabytes(daily)
      } a day, with every refresh and save reckoned as one update`,
    baseline: `one update writes ${(bytesAnUpdate / 1000).toFixed(1)} kB`,
    target: "under 3 %; memory within 5 %; under 50 MB a day",
    met: share < 0.03 && after.memory <= 1.05 * before.memory && daily < 50e6,
  };
}

/** A fifth of the events are series that began ten years ago: endless, counted, or with exceptions. */
function bookings(count: number): Uint8Array {
  const rules = [
    "WEEKLY",
    "WEEKLY;BYDAY=MO,WE;COUNT=1200",
    "MONTHLY;BYDAY=2TU",
    "DAILY;INTERVAL=3",
    "YEARLY",
  ];
  const events = Array.from({ length: count }, (_, index) => {
    const isSeries = index % 5 === 0;
    const day = new Date(Date.UTC(2017, 0, 2) + (index * 37 % (isSeries ? 300 : 3700)) * DAY)
      .toISOString().slice(0, 10).replaceAll("-", "");
    const series = [
      `RRULE:FREQ=${rules[index / 5 % rules.length]}`,
      `EXDATE;TZID=Europe/Berlin:${day}T100000`,
    ];
    return meeting(
      `Meeting ${index}`,
      `${day}T1000`,
      `${day}T1100`,
      `DESCRIPTION:${"Agenda. ".repeat(8)}`,
      ...isSeries ? series : [],
    );
  });
  return new TextEncoder().encode(calendar(...events));
}

async function calendarRows(): Promise<Row[]> {
  const now = Date.parse("2027-01-04T09:00Z");
  const reading = (bytes: Uint8Array) =>
    timed(() => Promise.resolve(readCalendar(bytes, { now, zone: "Europe/Berlin" }).at(now)));
  const [few, many] = [reading(bookings(5000)), reading(bookings(50_000))];
  const first = await few(0);
  // Garbage collection makes single rounds differ by half.
  const [small = NaN, large = NaN] = await race(11, few, many);
  return [{
    work: "A calendar of 5,000 events, with ten years of series",
    measured: `${formatTime(first)} the first time, and then ${formatTime(small)}`,
    baseline: "",
    target: "at most 1 s",
    met: first <= 1000,
  }, growthRow("events", "5,000 events", small, large)];
}

async function idleRow(): Promise<Row> {
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(samplesAt(Date.now()).room),
  );
  const origin = `http://127.0.0.1:${server.addr.port}`;
  const room = JSON.parse(
    Deno.readTextFileSync(new URL("../../examples/live/room.json", import.meta.url)),
  );
  room.data.room = { url: origin, every: "12h" };
  const [live, still] = await Promise.all([room, "Back at 3"].map(async (message) => {
    await using bench = await startSign(PANEL, SERVICE, {
      settings: { data: { allow: [origin] } },
    });
    await bench.show(message);
    // V8 collects what a message left behind once it has been idle for half a minute.
    await sleep(MINUTE);
    return bench.sign.memory("VmRSS");
  }));
  return {
    work: "Resident memory of a meeting-room sign between changes",
    measured: megabytes(live),
    baseline: `a text sign, ${megabytes(still)}`,
    target: "within 10 MB of that",
    met: live - still <= 10e6,
  };
}

/** Measures the rows on live data. */
export async function measure(): Promise<Row[]> {
  using _cache = CACHE;
  const { row, bytes } = await latency();
  return [row, await floodRow(bytes), ...await calendarRows(), await idleRow()];
}

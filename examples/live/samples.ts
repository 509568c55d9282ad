// Made-up data in the shapes that the live examples expect, for the gallery and the demo.
import type { TemplateOptions } from "../../agent/render/template/options.ts";

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const HEADLINES = [
  "Harbour bridge reopens a week early after repairs",
  "Library to open on Sundays from next month",
  "Night buses return to three routes",
  "School choir wins the regional final",
];

/** Each event starts some minutes after the last half hour, and lasts some minutes. */
function calendar(now: number, events: readonly [string, number, number][]): string {
  const base = now - now % (30 * MINUTE);
  const stamp = (minutes: number): string =>
    new Date(base + minutes * MINUTE).toISOString().replace(/[-:]|\.000/g, "");
  const lines = events.flatMap(([title, start, length]) => [
    ...["BEGIN:VEVENT", `UID:${title}`, `SUMMARY:${title}`],
    ...[`DTSTART:${stamp(start)}`, `DTEND:${stamp(start + length)}`, "END:VEVENT"],
  ]);
  return ["BEGIN:VCALENDAR", "VERSION:2.0", ...lines, "END:VCALENDAR", ""].join("\r\n");
}

function sensor(now: number, temperature: number, humidity: number): string {
  const drift = Math.round(10 * Math.sin(now / (2 * MINUTE))) / 10;
  return JSON.stringify({
    temperature: temperature + drift,
    humidity,
    battery: 87,
    linkquality: 120,
  });
}

function forecast(now: number): string {
  const time = [0, 1, 2, 3, 4, 5, 6].map((day) =>
    new Date(now + day * DAY).toISOString().slice(0, 10)
  );
  return JSON.stringify({
    current_units: { temperature_2m: "°C", weather_code: "wmo code" },
    current: { temperature_2m: 14.2, weather_code: 2, is_day: 1 },
    daily: {
      time,
      weather_code: [2, 0, 3, 63, 95, 1, 45],
      temperature_2m_max: [16.1, 18.4, 15.2, 12.3, 14.8, 19, 13.6],
      temperature_2m_min: [8.3, 9.1, 8.4, 7.2, 9.9, 10.6, 6.1],
    },
  });
}

/** Returns what each source of the live examples gives at a time, by the source's name. */
export function samplesAt(now: number): Record<string, string> {
  const items = HEADLINES.map((title) => `<item><title>${title}</title></item>`).join("");
  return {
    room: calendar(now, [
      ["Quarterly planning", -30, 90],
      ["Lunch talk: tide tables", 90, 45],
      ["Design review", 210, 60],
      ["Weekly wrap-up", 360, 30],
    ]),
    agenda: calendar(now, [
      ["Plumber", 0, 60],
      ["Lunch with the team", 120, 60],
      ["Dentist", 270, 30],
      ["Swimming lesson", 390, 45],
      ["Choir", 540, 90],
    ]),
    inside: sensor(now, 21, 48.2),
    outside: sensor(now, 12.5, 81.7),
    weather: forecast(now),
    news: `<rss version="2.0"><channel><title>Town news</title>${items}</channel></rss>`,
  };
}

/** Returns the options that fill a template in with those samples. */
export function sampleOptions(now: number): TemplateOptions {
  const samples = samplesAt(now);
  const read = (text: string | undefined) =>
    text === undefined ? text : { digest: text, bytes: new TextEncoder().encode(text) };
  return { now, readSource: ({ name }) => Promise.resolve(read(samples[name])) };
}

// Dates on a sign's own clock, in words. The server uses them too.

const dates = new Intl.DateTimeFormat("en-GB", {
  weekday: "short",
  day: "numeric",
  month: "short",
  timeZone: "UTC",
});

/** Such as "Mon 4 Jan" or "Mon 4 Jan 08:00". */
export function describeDate(iso: string): string {
  const day = Date.parse(iso.slice(0, 10));
  if (Number.isNaN(day)) return iso;
  const time = iso.slice(11).replace(/^(\d\d:\d\d)(:[\d.]+)?/, "$1 ");
  return `${dates.format(day).replace(",", "")} ${time}`.trim();
}

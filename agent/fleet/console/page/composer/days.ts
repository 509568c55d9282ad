export const DAY_NAMES: readonly string[] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/** Returns the days that a window's `days` names, in any of the ways that a sign takes. */
export function daysOf(days: unknown): string[] {
  const ranges = [days ?? []].flat().join(",").toLowerCase().replaceAll("daily", "mon-sun")
    .replaceAll("weekdays", "mon-fri").replace(/weekends?/g, "sat-sun").split(",");
  return ranges.flatMap((range) => {
    const [first = -1, last = first] = range.split(/[-–—]| to /)
      .map((name) => DAY_NAMES.findIndex((day) => name.trim().startsWith(day.toLowerCase())));
    if (first < 0 || last < 0) return [];
    const length = (last - first + 7) % 7 + 1;
    return Array.from({ length }, (_, index) => DAY_NAMES[(first + index) % 7]!);
  });
}

/** Returns an iCalendar file. A list is an event's lines, and text is any other part. */
export function calendar(...parts) {
  const lines = parts.flatMap((part) =>
    Array.isArray(part) ? ["BEGIN:VEVENT", ...part, "END:VEVENT"] : part.split("\n")
  );
  return ["BEGIN:VCALENDAR", "VERSION:2.0", ...lines, "END:VCALENDAR", ""].join("\r\n");
}

/** Returns an event in Berlin, from times such as 20270104T1400. */
export function meeting(title, start, end, ...more) {
  return [
    `UID:${title}`,
    `SUMMARY:${title}`,
    `DTSTART;TZID=Europe/Berlin:${start}00`,
    `DTEND;TZID=Europe/Berlin:${end}00`,
    ...more,
  ];
}

import assert from "node:assert/strict";
import { readCalendar } from "../../../../agent/render/data/calendar.ts";
import { calendar, meeting } from "./ics.ts";

/** Returns what a template sees at a local time, with each event as words. */
function view(file, at, zone = "Europe/Berlin") {
  const now = Temporal.PlainDateTime.from(at).toZonedDateTime(zone).epochMilliseconds;
  const data = readCalendar(typeof file === "string" ? new TextEncoder().encode(file) : file, {
    now,
    zone,
  });
  const local = (seconds) =>
    Temporal.Instant.fromEpochMilliseconds(seconds * 1000).toZonedDateTimeISO(zone).toString()
      .slice(5, 16);
  const words = (event) => event && `${event.title} ${local(event.start)} ${local(event.end)}`;
  const { value, until } = data.at(now);
  return {
    ...{ value, warnings: data.warnings, essence: data.essence, until: local(until / 1000) },
    current: words(value.current),
    today: value.today.map(words),
    upcoming: value.upcoming.map(words),
    starts: value.upcoming.map(({ start }) => local(start)),
  };
}

Deno.test("A meeting is current from its start up to its end", () => {
  const file = calendar(
    meeting("B", "20270104T1100", "20270104T1130"),
    meeting(
      "A",
      "20270104T1000",
      "20270104T1100",
      "BEGIN:VALARM",
      "SUMMARY:Alarm",
      "DURATION:PT5M",
      "END:VALARM",
    ),
    ["UID:trip", "SUMMARY:Trip", "DTSTART;VALUE=DATE:20270103", "DTEND;VALUE=DATE:20270105"],
    meeting("Far", "20270206T1000", "20270206T1100"),
  );
  const at = (time) => view(file, `2027-01-04T${time}`);
  assert.deepEqual([at("09:59").current, at("09:59").until], [
    "Trip 01-03T00:00 01-05T00:00",
    "01-04T10:00",
  ]);
  assert.equal(at("10:00").current, "A 01-04T10:00 01-04T11:00");
  assert.deepEqual(at("10:00").starts, ["01-04T11:00"]);
  assert.equal(+at("10:00").value.free_at, +at("10:00").value.next.end);
  assert.match(at("11:00").current, /^B/);
  assert.deepEqual([at("12:00").today.length, at("12:00").until], [3, "01-05T00:00"]);
  assert.deepEqual(view(file, "2027-01-05T00:00").today, []);
});

Deno.test("A room that is booked for two days running is not free at the midnight between", () => {
  const file = calendar(["DTSTART;VALUE=DATE:20270104", "RRULE:FREQ=DAILY;COUNT=2"]);
  assert.equal(view(file, "2027-01-04T10:00").value.free_at.toJSON(), "2027-01-05T23:00:00.000Z");
});

Deno.test("A series keeps its own zone's time across the clock changes of both zones", () => {
  const file = calendar([
    ...[
      "UID:a",
      "DTSTART;TZID=America/New_York:20170102T183000",
      "DURATION:PT1H",
      "RRULE:FREQ=WEEKLY;BYDAY=MO",
    ],
  ]);
  assert.deepEqual(view(file, "2027-03-05T00:00").starts, [
    "03-09T00:30",
    "03-15T23:30",
    "03-22T23:30",
    "03-30T00:30",
  ]);
});

Deno.test("Zones are found by Windows name, by definition, by path and by label", () => {
  const custom = `BEGIN:VTIMEZONE
TZID:Customized Time Zone
BEGIN:STANDARD
DTSTART:16010101T020000
TZOFFSETFROM:-0400
TZOFFSETTO:-0500
RRULE:FREQ=YEARLY;INTERVAL=1;BYDAY=1SU;BYMONTH=11
END:STANDARD
BEGIN:DAYLIGHT
DTSTART:16010101T020000
TZOFFSETFROM:-0500
TZOFFSETTO:-0400
RRULE:FREQ=YEARLY;INTERVAL=1;BYDAY=2SU;BYMONTH=3
END:DAYLIGHT
END:VTIMEZONE`;
  const cases = {
    ";TZID=Eastern Standard Time": "16:00",
    ";TZID=Customized Time Zone": "16:00",
    ';TZID="(UTC-05:00) Eastern Time (US & Canada)"': "16:00",
    ";TZID=(UTC+00:00) Dublin, Edinburgh, Lisbon, London": "11:00",
    ";TZID=/mozilla.org/20070129_1/Europe/London": "11:00",
    ";TZID=tzone://Microsoft/Utc": "12:00",
    ";TZID=EST": "16:00",
    ";TZID=India Standard Time": "06:30",
    ";VALUE=DATE-TIME": "10:00",
    "": "10:00",
  };
  for (const [parameter, time] of Object.entries(cases)) {
    const { starts, warnings } = view(
      calendar(custom, custom.replace("Customized Time Zone", "EST"), [
        `DTSTART${parameter}:20270705T100000`,
      ]),
      "2027-07-01",
    );
    assert.deepEqual([starts, warnings], [[`07-05T${time}`], []], parameter);
  }
  assert.deepEqual(
    view(calendar("X-WR-TIMEZONE:Europe/London", ["DTSTART:20270705T100000"]), "2027-07-01").starts,
    ["07-05T11:00"],
  );
  assert.match(
    view(calendar(["DTSTART;TZID=Mars:20270705T100000"]), "2027-07-01").warnings[0],
    /"Mars" is not known/,
  );
});

Deno.test("A series that is moved over a clock change keeps the hour that it was moved to", () => {
  const moved = (first, id, start) =>
    calendar(
      meeting("W", `${first}T1000`, `${first}T1100`, "RRULE:FREQ=WEEKLY"),
      ["UID:W", `RECURRENCE-ID;RANGE=THISANDFUTURE${id}`, `DTSTART${start}`],
    );
  const starts = (file, at) => view(file, at).starts.slice(0, 3);
  for (const id of [";TZID=Europe/Berlin:20270326T100000", ":20270326T090000Z"]) {
    for (const start of [";TZID=Europe/Berlin:20270329T140000", ":20270329T120000Z"]) {
      assert.deepEqual(
        starts(moved("20270305", id, start), "2027-03-22"),
        ["03-29T14:00", "04-05T14:00", "04-12T14:00"],
      );
    }
  }
  assert.deepEqual(
    starts(moved("20271004", ":20271101T090000Z", ":20271029T080000Z"), "2027-10-26"),
    ["10-29T10:00", "11-05T10:00", "11-12T10:00"],
  );
  const days = calendar(
    ["UID:D", "DTSTART;VALUE=DATE:20270305", "RRULE:FREQ=WEEKLY"],
    [
      "UID:D",
      "RECURRENCE-ID;RANGE=THISANDFUTURE;VALUE=DATE:20270326",
      "DTSTART;VALUE=DATE:20270329",
    ],
  );
  assert.deepEqual(starts(days, "2027-03-22"), ["03-29T00:00", "04-05T00:00", "04-12T00:00"]);
});

Deno.test("Exceptions, and moved or cancelled meetings, hold in whatever zone they are written", () => {
  const change = (id, ...lines) => ["UID:W", `RECURRENCE-ID${id}`, ...lines];
  const file = calendar(
    change(
      ":20270107T090000Z",
      "SUMMARY:Moved",
      "DTSTART:20270107T140000Z",
      "DTEND:20270107T143000Z",
    ),
    meeting(
      "W",
      "20260105T1000",
      "20260105T1100",
      "RRULE:FREQ=DAILY;UNTIL=20270112T090000Z;",
      "EXDATE;TZID=Europe/Berlin:20270104T100000,20270105T100000",
      "EXDATE;VALUE=DATE:20270106",
    ),
    change(";TZID=Europe/London:20270108T090000", "DTSTART:20270108T090000Z", "STATUS:CANCELLED"),
    change(":20270109T090000Z", "DTSTART:20270601T090000Z"),
    change(":20260301T090000Z", "DTSTART:20270120T090000Z"),
    change(";RANGE=THISANDFUTURE:20270111T090000Z", "DTSTART:20270111T110000Z"),
    meeting("Canceled: Lunch", "20270104T1200", "20270104T1300"),
    meeting("Annulé\u00a0: Lunch", "20270104T1200", "20270104T1300"),
    meeting("Old", "20270104T1200", "20270104T1300"),
    meeting("Old", "20270104T1200", "20270104T1300", "SEQUENCE:1", "STATUS:CANCELLED"),
    [
      "UID:invited",
      "SUMMARY:Once",
      "RECURRENCE-ID:20270121T090000Z",
      "DTSTART:20270121T090000Z",
      "DTEND:20270121T100000Z",
    ],
  );
  assert.deepEqual(view(file, "2027-01-04").upcoming, [
    "Moved 01-07T15:00 01-07T15:30",
    "W 01-10T10:00 01-10T11:00",
    "W 01-11T12:00 01-11T13:00",
    "W 01-12T12:00 01-12T13:00",
    "W 01-20T10:00 01-20T11:00",
    "Once 01-21T10:00 01-21T11:00",
  ]);
});

Deno.test("All-day events keep their dates in every zone, however they are written", () => {
  const file = calendar(
    ["UID:a", "SUMMARY:Bare", "DTSTART:20270105", "DTEND:20270105"],
    ["UID:b", "SUMMARY:Birthday", "DTSTART;VALUE=DATE:19500106", "RRULE:FREQ=YEARLY"],
    [
      "UID:c",
      "SUMMARY:Bins",
      "DTSTART;VALUE=DATE:20261231",
      "RRULE:FREQ=WEEKLY;UNTIL=20270121",
      "EXDATE:20270106T230000Z",
    ],
    [
      "UID:c",
      "RECURRENCE-ID;TZID=W. Europe Standard Time:20270114T000000",
      "DTSTART;VALUE=DATE:20270115",
    ],
    meeting("Outlook", "20270125T0000", "20270127T0000", "X-MICROSOFT-CDO-ALLDAYEVENT:TRUE"),
  );
  for (const zone of ["Pacific/Auckland", "America/Los_Angeles"]) {
    assert.deepEqual(view(file, "2027-01-04", zone).upcoming, [
      "Bare 01-05T00:00 01-06T00:00",
      "Birthday 01-06T00:00 01-07T00:00",
      "Bins 01-15T00:00 01-16T00:00",
      "Bins 01-21T00:00 01-22T00:00",
      "Outlook 01-25T00:00 01-27T00:00",
    ]);
  }
});

Deno.test("An added date has its own length and zone", () => {
  const file = calendar(
    meeting(
      "A",
      "20270301T1000",
      "20270301T1100",
      "RDATE;VALUE=PERIOD:20270310T080000Z/20270322T080000Z,20270323T080000Z/PT3H",
      "RDATE;VALUE=PERIOD;TZID=Europe/London:20270324T080000/20270324T081500",
      "RDATE:20270325T080000Z,20270328T013000Z",
      "EXDATE;TZID=Europe/Berlin:20270325T090000",
    ),
  );
  const { current, upcoming } = view(file, "2027-03-20");
  assert.deepEqual([current, ...upcoming], [
    "A 03-10T09:00 03-22T09:00",
    "A 03-23T09:00 03-23T12:00",
    "A 03-24T09:00 03-24T09:15",
    "A 03-28T03:30 03-28T04:30",
  ]);
});

Deno.test("An all-day exception in UTC names the right day, 13 hours ahead too", () => {
  const file = calendar([
    "DTSTART;VALUE=DATE:20270105",
    "RRULE:FREQ=DAILY;COUNT=3",
    "EXDATE:20270105T110000Z",
  ]);
  assert.deepEqual(view(file, "2027-01-04", "Pacific/Auckland").starts, [
    "01-05T00:00",
    "01-07T00:00",
  ]);
});

Deno.test("A list of busy times is refused, and not taken for an empty calendar", () => {
  const file = calendar("BEGIN:VFREEBUSY\nFREEBUSY:20270104T090000Z/PT1H\nEND:VFREEBUSY");
  assert.throws(() => view(file, "2027-01-04"), /free and busy times/);
});

Deno.test("A private event gives nothing away, nor does a moved one of its series", () => {
  const { value } = view(
    calendar(
      meeting(
        "Doctor",
        "20270105T1000",
        "20270105T1100",
        "CLASS:PRIVATE",
        "LOCATION:Clinic",
        "RRULE:FREQ=DAILY;COUNT=2",
      ),
      [
        "UID:Doctor",
        "SUMMARY:Doctor",
        "RECURRENCE-ID:20270106T090000Z",
        "DTSTART:20270107T090000Z",
      ],
    ),
    "2027-01-04",
  );
  assert.deepEqual(value.upcoming.map(({ title, location }) => title + location), [
    "Private",
    "Private",
  ]);
});

Deno.test("Folded and escaped text is read, and a malformed event costs only itself", () => {
  const text = calendar(
    [
      'SUMMARY;LANGUAGE=de;ALTREP="cid:a":Bü\\, Bä\\; a:b',
      "not a property",
      "DTSTART:20270105T090000Z",
    ],
    ["DTSTART:tomorrow"],
    ["DTSTART:20200130T090000Z", "RRULE:FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30"],
  );
  const bytes = [...new TextEncoder().encode(`\ufeff${text}`)];
  const folded = Uint8Array.from(bytes.toSpliced(bytes.indexOf(0xc3) + 1, 0, 13, 10, 32));
  const { value, warnings } = view(folded, "2027-01-04");
  assert.deepEqual(value.upcoming.map(({ title }) => title), ["Bü, Bä; a:b"]);
  assert.deepEqual(warnings, ["Events that cannot be read are left out: 1"]);
  assert.throws(() => view(text.slice(0, -20), "2027-01-04"), /cut short/);
});

Deno.test("A calendar that is only stamped or ordered anew is the same calendar", () => {
  const [a, b] = [
    meeting("A", "20270104T1000", "20270104T1100"),
    meeting("B", "20270104T1000", "20270104T1100"),
  ];
  const essenceOf = (...events) => view(calendar(...events), "2027-01-04").essence;
  assert.equal(essenceOf(a, b), essenceOf(b, [...a, "DTSTAMP:20270104T090000Z"]));
  assert.notEqual(essenceOf(a, b), essenceOf(b, [...a, "STATUS:CANCELLED"]));
});

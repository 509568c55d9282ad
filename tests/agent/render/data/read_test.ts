import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readCopy } from "../../../../agent/render/data/read.ts";

async function read(given, format) {
  const copy = { digest: crypto.randomUUID(), bytes: Buffer.from(given) };
  const data = await readCopy(copy, format, { now: 0, zone: "Europe/Berlin" });
  return JSON.parse(JSON.stringify(data.at(0).value));
}

Deno.test("JSON and text are told apart, and a number stays as it was typed", async () => {
  const cases = [
    ["21.5", 21.5],
    ["1.50", "1.50"],
    ["007", "007"],
    ["ON\n", "ON"],
    ["true", true],
    ["\ufeff[1, 2]", [1, 2]],
    ["[!] Wet floor", "[!] Wet floor"],
    ["Hello, you\nBye, now", "Hello, you\nBye, now"],
  ];
  for (const [text, value] of cases) assert.deepEqual(await read(text), value);
  assert.equal(await read('{"a": 1}', "text"), '{"a": 1}');
  await assert.rejects(
    read('{"a": SECRET}'),
    ({ message }) => /as JSON/.test(message) && !/SECRET/.test(message),
  );
  await assert.rejects(read("<!DOCTYPE html><html>", "csv"), /a web page/);
  await assert.rejects(read("<!-- Sign in -->\n<!DOCTYPE html><html>"), /a web page/);
});

Deno.test("CSV is read as spreadsheets save it", async () => {
  const rows = [{ Dish: "Crème, brûlée", Price: "4,50" }];
  for (
    const file of [
      'Dish,Price\r\n"Crème, brûlée","4,50"\r\n',
      "\ufeffDish;Price\nCrème, brûlée;4,50\n;\n",
      Buffer.from("sep=;\r\nDish;Price\r\nCrème, brûlée;4,50", "latin1"),
      Buffer.from("\ufeffDish\tPrice\r\nCrème, brûlée\t4,50", "utf16le"),
    ]
  ) assert.deepEqual(await read(file), rows);
  assert.deepEqual(await read("Dish\nSoup", "csv"), [{ Dish: "Soup" }]);
  await assert.rejects(read("Dish,Price\nSoup,4,50", "csv"), /row 2 has more cells/);
});

Deno.test("A letter that is cut in two costs only itself", async () => {
  const feed = Buffer.from("<rss><channel><title>Grüße aus Köln ä</title></channel></rss>");
  const cut = [...feed].toSpliced(feed.lastIndexOf(0xa4), 1);
  assert.equal((await read(cut)).title, "Grüße aus Köln \ufffd");
  assert.equal(await read(Buffer.from("Grüße aus Köln", "latin1")), "Grüße aus Köln");
});

Deno.test("Data in an encoding that nothing names is refused, and never shown as garble", async () => {
  const soup = "\xc1\xee\xf0\xf9"; // In Windows-1251.
  const feed = `<rss><channel><title>${soup}</title></channel></rss>`;
  const ics = `BEGIN:VCALENDAR\nX-WR-CALNAME:${soup}\nEND:VCALENDAR`;
  for (const text of [soup, `{"dish": "${soup}"}`, `Dish;Price\n${soup};4,50`, feed, ics]) {
    await assert.rejects(read(Buffer.from(text, "latin1")), /not in UTF-8.*Save it as UTF-8$/);
  }
  const named = `<?xml version="1.0" encoding="windows-1251"?>${feed}`;
  assert.equal((await read(Buffer.from(named, "latin1"))).title, "Борщ");
});

Deno.test("RSS, RDF and Atom give the same items, as plain text", async () => {
  const item = {
    title: "Q&A: café <dialog>",
    summary: "One two",
    link: "https://a.example/1",
    date: "2027-01-04T09:00:00.000Z",
  };
  const rssItem =
    `<title>Q&amp;A: caf&#233; &lt;dialog&gt;</title><link>${item.link}</link><description><![CDATA[<p>One</p><img src="a"><p><b>two</b></p>]]></description>`;
  const feeds = [
    `<?xml version="1.0"?><rss version="2.0"><channel><title>News</title><item>${rssItem}<pubDate>Mon, 04 Jan 2027 10:00:00 CET</pubDate></item></channel></rss>`,
    `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://purl.org/rss/1.0/" xmlns:dc="http://purl.org/dc/elements/1.1/"><channel><title>News</title></channel><item>${rssItem}<dc:date>2027-01-04T09:00:00Z</dc:date></item></rdf:RDF>`,
    Buffer.from(
      `<?xml version="1.0" encoding="ISO-8859-1"?><feed xmlns="http://www.w3.org/2005/Atom"><title>News</title><entry><title type="html">Q&amp;amp;A: <![CDATA[<em>café</em>]]> &amp;lt;dialog&amp;gt;</title><link rel="edit" href="x"/><link href="${item.link}"/><updated>2027-01-04T10:00:00+01:00</updated><content type="xhtml"><div><p>One</p><p>two</p></div></content></entry></feed>`,
      "latin1",
    ),
  ];
  for (const feed of feeds) assert.deepEqual(await read(feed), { title: "News", items: [item] });
  await assert.rejects(read(feeds[0].slice(0, -20)), /cut short/);
});

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { sniffFormat } from "../../schemas/image_format.ts";
import { parsePayload } from "../../schemas/payload.ts";

const bytesOf = (text) => Buffer.from(text, "latin1");

Deno.test("a format that a sign cannot draw is named, and never shown as source", () => {
  const files = {
    "%PDF-1.3\n1 0 obj": /a PDF.*placard send/,
    "\0\0\0\x18ftypheic\0\0\0\0mif1heic": /a HEIC picture/,
    "\0\0\0\x14ftypqt  \0\0\0\0qt  ": /a video/,
    '\xef\xbb\xbf\r\n<!DOCTYPE html><html><svg width="9"/></html>': /an HTML page/,
    "<!-- saved from a browser --><HTML lang=en>": /an HTML page/,
    '<?xml version="1.0"?><rss>': /an XML file/,
    "BEGIN:VCALENDAR\r\nVERSION:2.0": /iCalendar/,
    "{\\rtf1\\ansi Hello}": /RTF/,
    "PK\x03\x04\x14\0[Content_Types].xml word/document.xml": /Word/,
    "PK\x03\x04\x14\0photos/a.jpg": /ZIP/,
    "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": /Office/,
  };
  for (const [file, name] of Object.entries(files)) {
    assert.throws(() => parsePayload(bytesOf(file)), name);
  }
});

Deno.test("text that only resembles a format stays text", () => {
  for (
    const text of ["II* floor", "MM", "<- Exit", "<b>Sale</b>", "50 %PDF-1", "BEGIN: 9:00", "PK"]
  ) {
    assert.equal(parsePayload(bytesOf(text)).content, text);
  }
});

Deno.test("AVIF is told from HEIC by any of its brands, and an SVG may embed HTML", () => {
  assert.equal(sniffFormat(bytesOf("\0\0\0\x18ftypmif1\0\0\0\0mif1avif")), "avif");
  assert.equal(sniffFormat(bytesOf('<?xml version="1.0"?><!-- <html> --><svg ><body >')), "svg");
});

import { decodeText } from "./text_encoding.ts";

/** The formats that a sign draws, and their names. */
export const IMAGE_FORMATS = {
  png: "PNG",
  jpeg: "JPEG",
  bmp: "BMP",
  gif: "GIF",
  webp: "WebP",
  tiff: "TIFF",
  avif: "AVIF",
  svg: "SVG",
} as const;
export type ImageFormat = keyof typeof IMAGE_FORMATS;

/** Such as "PNG, JPEG or SVG". */
export const IMAGE_FORMAT_LIST: string = Object.values(IMAGE_FORMATS).join(", ")
  .replace(/, (?=\w+$)/, " or ");

const CONVERTED = '"placard send" and the console turn it into a picture';
const EXPORT = "Export it as a PDF or a PNG";
const RESAVE = "Save it as a PNG or a JPEG";

/** What people send that a sign cannot draw: what it is, and what to do instead. */
const OTHER_FORMATS = {
  pdf: ["a PDF", CONVERTED],
  heic: ["a HEIC picture", CONVERTED],
  html: ["an HTML page", "Print it to a PDF, or send a screenshot"],
  xml: ["an XML file", "Send the text that it holds"],
  ics: ["an iCalendar (.ics) file", 'Give its address as a source in a message\'s "data"'],
  vcard: ["a vCard contact", 'Send it as the data of a "qr" node'],
  rtf: ["an RTF document", EXPORT],
  word: ["a Word document (.docx)", EXPORT],
  excel: ["an Excel workbook (.xlsx)", EXPORT],
  powerpoint: ["a PowerPoint presentation (.pptx)", EXPORT],
  office: ["an Office document (.doc, .xls or .ppt)", EXPORT],
  opendocument: ["an OpenDocument file", EXPORT],
  postscript: ["a PostScript file", EXPORT],
  photoshop: ["a Photoshop file", RESAVE],
  jxl: ["a JPEG XL picture", RESAVE],
  jp2: ["a JPEG 2000 picture", RESAVE],
  video: ["a video or a camera's raw file", "Send one picture, as a PNG or a JPEG"],
  zip: ["a ZIP archive", "Unpack it first"],
  gzip: ["a gzip archive", "Unpack it first"],
} as const;
export type OtherFormat = keyof typeof OTHER_FORMATS;

const SIGNATURE_BYTES = 20;
const HEAD_BYTES = 8192;
const BMP_HEADER_SIZES = [12, 16, 40, 52, 56, 64, 108, 124];
const LONGEST_BRAND_LIST = 256;

// deno-fmt-ignore
const BY_FIRST_BYTES: readonly (readonly [string, ImageFormat | OtherFormat])[] = [
  ["\x89PNG", "png"], ["\xff\xd8\xff", "jpeg"], ["GIF87a", "gif"], ["GIF89a", "gif"],
  ["II*\0", "tiff"], ["MM\0*", "tiff"], ["II+\0\x08\0", "tiff"], ["MM\0+\0\x08", "tiff"],
  ["\xd0\xcf\x11\xe0", "office"], ["8BPS\0", "photoshop"], ["\x1f\x8b\x08", "gzip"],
  ["\xff\x0a", "jxl"], ["\0\0\0\x0cJXL ", "jxl"], ["\0\0\0\x0cjP  ", "jp2"],
];
const BY_FIRST_TEXT: readonly (readonly [RegExp, OtherFormat])[] = [
  [/^%PDF-\d/, "pdf"],
  [/^%!PS/, "postscript"],
  [/^\{\\rtf/, "rtf"],
  [/^BEGIN:VCALENDAR/i, "ics"],
  [/^BEGIN:VCARD/i, "vcard"],
];
const BY_ZIP_ENTRY: readonly (readonly [string, OtherFormat])[] = [
  ["application/vnd.oasis.opendocument", "opendocument"],
  ["word/", "word"],
  ["ppt/", "powerpoint"],
  ["xl/", "excel"],
];

function latin1(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes);
}

/** AVIF, HEIC and video share a container, whose first box lists what is in it. */
function sniffBrands(bytes: Uint8Array): ImageFormat | OtherFormat {
  const brands = latin1(bytes.subarray(8, bytes[2] ? LONGEST_BRAND_LIST : bytes[3]));
  if (/avi[fs]/.test(brands)) return "avif";
  return /he[iv][cxms]|m[is]f1/.test(brands) ? "heic" : "video";
}

function sniffMarkup(head: string): ImageFormat | OtherFormat | undefined {
  const tags = head.replace(/<!--.*?(?:-->|$)/gs, "");
  const root = /<(?:!doctype\s+)?([a-z][\w:]*)[\s>]/i.exec(tags)?.[1]?.toLowerCase() ?? "";
  if (["html", "head", "body"].includes(root)) return "html";
  if (/^<(svg|\?xml|!)/.test(head) && /<svg[\s>]/.test(head)) return "svg";
  return head.startsWith("<?xml") ? "xml" : undefined;
}

/** Names the format of a file by its contents. JSON and plain text have none. */
export function sniffFormat(bytes: Uint8Array): ImageFormat | OtherFormat | undefined {
  const start = latin1(bytes.subarray(0, SIGNATURE_BYTES));
  const has = (offset: number, text: string): boolean => start.startsWith(text, offset);

  const known = BY_FIRST_BYTES.find(([signature]) => has(0, signature));
  if (known) return known[1];
  if (has(0, "RIFF") && has(8, "WEBP")) return "webp";
  // "BM" alone would also take the text "BMW parking only".
  if (has(0, "BM") && has(15, "\0\0\0") && BMP_HEADER_SIZES.includes(bytes[14] ?? 0)) return "bmp";
  if (has(0, "\0\0") && has(4, "ftyp")) return sniffBrands(bytes);
  if (has(0, "PK\x03\x04")) {
    // An archive lists its files at its end.
    const ends = latin1(bytes.subarray(0, HEAD_BYTES)) + latin1(bytes.subarray(-HEAD_BYTES));
    return BY_ZIP_ENTRY.find(([entry]) => ends.includes(entry))?.[1] ?? "zip";
  }
  const head = decodeText(bytes.subarray(0, HEAD_BYTES)).trimStart();
  if (head.startsWith("<")) return sniffMarkup(head);
  return BY_FIRST_TEXT.find(([pattern]) => pattern.test(head))?.[1];
}

/** Tells whether a sign draws a format. */
export function isImageFormat(format: string | undefined): format is ImageFormat {
  return format !== undefined && Object.hasOwn(IMAGE_FORMATS, format);
}

/** Names the format of an image file that a sign draws. */
export function sniffImageFormat(bytes: Uint8Array): ImageFormat | undefined {
  const format = sniffFormat(bytes);
  return isImageFormat(format) ? format : undefined;
}

/** Says that a sign cannot draw a format, and what to do instead. */
export function explainFormat(format: OtherFormat): string {
  const [name, advice] = OTHER_FORMATS[format];
  return `This is ${name}, which a sign cannot draw. ${advice}`;
}

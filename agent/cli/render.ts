import { check } from "../../schemas/check.ts";
import { configSchema } from "../../schemas/config.ts";
import { DATA_LIMITS } from "../../schemas/data.ts";
import { sniffFormat } from "../../schemas/image_format.ts";
import { describeProblem, Rejection } from "../../schemas/problem.ts";
import { dateTimeSchema } from "../../schemas/time.ts";
import { requirePanel } from "../config/hardware.ts";
import { loadConfig } from "../config/load.ts";
import { convertFile } from "../fleet/convert/convert.ts";
import { fileProblem } from "../system/files.ts";
import { printable } from "../system/log.ts";
import { createImageFetcher } from "../render/image/fetch.ts";
import { preview, type PreviewOptions } from "../render/preview.ts";
import { instantOf } from "../sign/schedule/calendar.ts";
import { turnedSize } from "../render/orient.ts";
import { asUsage, UsageError } from "../system/usage_error.ts";
import { type CliCommand, defineCommand, type Flags, required, wholeNumber } from "./command.ts";
import { JSON_FLAG, SIGN_FLAGS } from "./flags.ts";
import { LAST_PDF_PAGE, readMessageFile } from "./message_file.ts";
import { printJson, readInput, tell, write } from "./terminal.ts";

const FLAGS = {
  panel: SIGN_FLAGS.panel,
  out: { value: "PNG", help: "Where to write the picture, as the viewer sees it; - is stdout" },
  page: { value: "N", help: "Which page of a message or a PDF to write. Default: 1" },
  rotation: { value: "DEGREES", help: "0, 90, 180 or 270" },
  font: { value: "PATH", help: "A font file or folder, as the fonts key takes" },
  allow: {
    value: "ORIGINS",
    help: "Origins that an image's or a source's url may name, between commas",
  },
  at: { value: "TIME", help: "The moment to fill a template in for. Default: now" },
  data: { value: "NAME=FILE", help: "Take a source's value from a file", multiple: true },
  "time-zone": { value: "ZONE", help: "The sign's time zone. Default: this machine's" },
  config: { value: "FILE", help: "Take the panel, rotation, fonts and origins from a sign's file" },
  ...JSON_FLAG,
} as const;

export const command: CliCommand = defineCommand({
  usage: "FILE --panel ID --out PNG",
  flags: FLAGS,
  operands: 1,
  examples: [
    "placard render examples/shelf-label.json --panel waveshare-2in9b-v4 --out label.png",
    'echo "Back at 3" | placard render - --panel waveshare-1in54-v2 --out door.png',
    "placard render room.json --panel waveshare-7in5-v2 --at 2027-01-04T09:30 --data room=room.ics --out room.png",
  ],
  async run(flags, [file]): Promise<number> {
    const out = required(flags.out, "--out PNG");
    if (out === "-" && flags.json) throw new UsageError("--json and --out - both need stdout");
    const options = { ...drawOptions(flags), given: await givenData(flags.data ?? []) };
    try {
      const bytes = await readMessageFile(required(file, "FILE"));
      const pageOf = (last: number): number => wholeNumber(flags.page ?? "1", "--page", 1, last);
      const pdfPage = flags.page && sniffFormat(bytes) === "pdf"
        ? pageOf(LAST_PDF_PAGE)
        : undefined;
      const converted = await convertFile(bytes, [options], pdfPage);
      const { pages, ...drawn } = await preview(converted.payload, options);
      writePicture(out, pages[pdfPage ? 0 : pageOf(pages.length) - 1]!);
      const warnings = [...converted.warnings, ...drawn.warnings];
      const { width, height } = options;
      if (flags.json) printJson({ out, width, height, pages: pages.length, warnings });
      else for (const warning of warnings) tell(`warning: ${printable(describeProblem(warning))}`);
      return 0;
    } catch (error) {
      if (flags.json && error instanceof Rejection) printJson({ errors: error.errors });
      throw error;
    }
  },
});

function drawOptions(flags: Flags<typeof FLAGS>): PreviewOptions {
  const config = loadConfig(flags, { defaultFile: false });
  const { rotation, images, time_zone } = asUsage(() =>
    check(configSchema.pick({ rotation: true, images: true, time_zone: true }), {
      rotation: flags.rotation === undefined ? config.rotation : Number(flags.rotation),
      images: { allow: flags.allow?.split(",") ?? config.images.allow },
      time_zone: flags["time-zone"] ?? config.time_zone,
    })
  );
  const at = asUsage(() => check(dateTimeSchema.optional(), flags.at, "--at"));
  const panel = requirePanel(config.panel);
  return {
    ...turnedSize(panel, rotation),
    colors: panel.colors,
    fonts: flags.font === undefined ? config.fonts : [flags.font, ...config.fonts],
    fetchImage: createImageFetcher(images.allow),
    allow: flags.allow === undefined ? config.data.allow : images.allow,
    headers: config.data.headers,
    zone: time_zone,
    signId: config.id,
    now: at === undefined ? Date.now() : instantOf(at, "from", time_zone),
  };
}

async function givenData(pairs: readonly string[]): Promise<Map<string, Uint8Array>> {
  const given = new Map<string, Uint8Array>();
  for (const pair of pairs) {
    const [, name, file] = /^([^=]+)=(.+)$/s.exec(pair) ?? [];
    if (!name || !file) throw new UsageError("--data takes NAME=FILE, such as room=room.ics");
    given.set(name, await readInput(file, DATA_LIMITS.bytes));
  }
  return given;
}

function writePicture(out: string, png: Uint8Array): void {
  try {
    if (out === "-") write(Deno.stdout, png);
    else Deno.writeFileSync(out, png);
  } catch (error) {
    throw new Error(`Cannot write ${out}: ${fileProblem(error)}`);
  }
}

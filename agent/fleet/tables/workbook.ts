import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { messageOf, Rejection } from "../../../schemas/problem.ts";
import { decodeText } from "../../../schemas/text_encoding.ts";
import { formatDuration, MINUTE } from "../../../schemas/time.ts";
import { decodeFile } from "./encoding.ts";
import { type Grid, HEADER_SEARCH_ROWS } from "./table.ts";
import type { Sheet, WorkbookJob } from "./workbook_worker.ts";
import { isZip } from "./zip.ts";

/** How .xls begins, and how XML or HTML that poses as one does. */
const COMPOUND_FILE = [0xd0, 0xcf, 0x11, 0xe0];
const MARKUP = /^\s*<(\?xml|html|table|!doctype)/i;
const MARKUP_SEARCH_BYTES = 1024;
/** For whatever the limits on size and cells do not foresee. */
const MEMORY_MIB = 1024;
const READING_MS = MINUTE;

function isMarkup(bytes: Uint8Array): boolean {
  return MARKUP.test(decodeText(bytes.subarray(0, MARKUP_SEARCH_BYTES)));
}

/** Tells a workbook from a CSV file by its first bytes. */
export function isWorkbook(bytes: Uint8Array): boolean {
  return isZip(bytes) || COMPOUND_FILE.every((byte, at) => bytes[at] === byte) || isMarkup(bytes);
}

/**
 * Returns the cells of each sheet, as they are displayed. The work is done in a thread of its own.
 *
 * @throws {Rejection} if the workbook is damaged, locked or past a limit.
 */
export async function workbookGrids(
  bytes: Uint8Array,
  options: Omit<WorkbookJob, "file"> & { readonly encoding?: string | undefined },
): Promise<Grid[]> {
  const { encoding, sheet, decimalComma } = options;
  const file = isMarkup(bytes) ? decodeFile(bytes, encoding).trimStart() : bytes;
  try {
    return (await readSheets({ file, sheet, decimalComma })).map(({ name, records, dates }) => ({
      sheet: name,
      head: records.slice(0, HEADER_SEARCH_ROWS),
      records: (most) => records.slice(0, most),
      dateAt: (row, column) => dates.get(row)?.get(column),
    }));
  } catch (error) {
    const cause = messageOf(error);
    throw Rejection.at("", `Cannot read the workbook: ${cause}. Save the sheet again, or as CSV`);
  }
}

async function readSheets(job: WorkbookJob): Promise<Sheet[]> {
  const worker = new Worker(new URL("./workbook_worker.ts", import.meta.url), {
    workerData: job,
    resourceLimits: { maxOldGenerationSizeMb: MEMORY_MIB },
  });
  const signal = AbortSignal.timeout(READING_MS);
  const [answer] = await once(worker, "message", { signal }).catch((error) => {
    if (signal.aborted) return [`it takes over the limit of ${formatDuration(READING_MS)}`];
    if (!/memory/i.test(messageOf(error))) throw error;
    return [`its cells take over the limit of ${MEMORY_MIB} MiB of memory`];
  }).finally(() => void worker.terminate());
  if (typeof answer === "string") throw new Error(answer);
  return answer;
}

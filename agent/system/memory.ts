// Decoding pictures leaves megabytes behind. V8 is in no hurry to collect them, nor glibc to
// hand them back, so without this the next peak would stand on the remains of the last ones.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** Less than this is not worth a collection, which takes some milliseconds. */
const WORTHWHILE_BYTES = 8_000_000;
/** By then the picture is on its way to the panel, and nothing waits for the collection. */
const AFTERWARDS_MS = 250;
const M_MMAP_THRESHOLD = -3;
/** Blocks from this size on go straight back to the system. Left unset, glibc raises it to 32 MB. */
const OWN_MAPPING_BYTES = 1 << 20;

let tools: { collect: () => void; trim: (() => void) | undefined } | undefined;
let leftBehind = 0;
let isPlanned = false;

function openGlibc(): (() => void) | undefined {
  try {
    const { symbols } = Deno.dlopen("libc.so.6", {
      mallopt: { parameters: ["i32", "i32"], result: "i32" },
      malloc_trim: { parameters: ["usize"], result: "i32" },
    });
    symbols.mallopt(M_MMAP_THRESHOLD, OWN_MAPPING_BYTES);
    return () => symbols.malloc_trim(0n);
  } catch {
    return undefined; // Another C library, which needs no such help.
  }
}

function collect(): void {
  if (tools === undefined) {
    setFlagsFromString("--expose-gc");
    tools = { collect: runInNewContext("gc"), trim: openGlibc() };
  }
  leftBehind = 0;
  tools.collect();
}

/** Makes room now. Small blocks are handed back too, though getting them again takes time. */
export function releaseMemory(): void {
  collect();
  tools?.trim?.();
}

/** Counts memory that a picture has used, and releases it soon if it adds up. */
export function releaseLater(bytes: number): void {
  leftBehind += bytes;
  if (isPlanned || leftBehind < WORTHWHILE_BYTES) return;
  isPlanned = true;
  Deno.unrefTimer(setTimeout(() => {
    isPlanned = false;
    collect();
  }, AFTERWARDS_MS));
}

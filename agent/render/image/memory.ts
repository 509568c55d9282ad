// A message with several large pictures would otherwise decode each on the remains of the last:
// V8 is in no hurry to collect them, nor glibc to hand them back.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const M_MMAP_THRESHOLD = -3;
/** Blocks from this size on go straight back to the system. Left unset, glibc raises it to 32 MB. */
const OWN_MAPPING_BYTES = 1 << 20;

let tools: { collect: () => void; trim: (() => void) | undefined } | undefined;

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

/** Makes room for a decoder that needs a good deal of it. */
export function releaseMemory(): void {
  if (tools === undefined) {
    setFlagsFromString("--expose-gc");
    tools = { collect: runInNewContext("gc"), trim: openGlibc() };
  }
  tools.collect();
  tools.trim?.();
}

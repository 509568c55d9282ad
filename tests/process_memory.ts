function readProc(path) {
  try {
    return Deno.readTextFileSync(`/proc/${path}`);
  } catch {
    return ""; // It is no process, or has ended.
  }
}

/** Returns a field of the kernel's account of a process's memory, such as `VmHWM`, in bytes. */
export function memoryOf(pid, field) {
  return 1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readProc(`${pid}/status`))?.[1] ?? 0);
}

/** Lists the drawing processes that a process has started. */
export function childrenOf(pid) {
  return [...Deno.readDirSync("/proc")].map(({ name }) => Number(name)).filter((other) =>
    readProc(`${other}/stat`).split(") ")[1]?.split(" ")[1] === String(pid) &&
    // Until it starts its own program, a child reports its parent's memory.
    readProc(`${other}/cmdline`).includes("process/main.ts")
  );
}

/** Adds up the peaks as if they fell together. The runtime's code is shared, and counts once. */
export function peakOf(pid, children) {
  const shared = (child) => Math.min(memoryOf(pid, "RssFile"), memoryOf(child, "RssFile"));
  return children.reduce(
    (sum, child) => sum + memoryOf(child, "VmHWM") - shared(child),
    memoryOf(pid, "VmHWM"),
  );
}

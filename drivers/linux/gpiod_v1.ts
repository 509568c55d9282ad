import type { GpioChip, Gpiod } from "./gpio.ts";
import { check, fromCString, toCString } from "./libc.ts";

const SYMBOLS = {
  gpiod_version_string: { parameters: [], result: "pointer" },
  gpiod_chip_open: { parameters: ["buffer"], result: "pointer" },
  gpiod_chip_close: { parameters: ["pointer"], result: "void" },
  gpiod_chip_label: { parameters: ["pointer"], result: "pointer" },
  gpiod_chip_num_lines: { parameters: ["pointer"], result: "u32" },
  gpiod_chip_get_line: { parameters: ["pointer", "u32"], result: "pointer" },
  gpiod_line_is_used: { parameters: ["pointer"], result: "bool" },
  gpiod_line_consumer: { parameters: ["pointer"], result: "pointer" },
  gpiod_line_request_output: { parameters: ["pointer", "buffer", "i32"], result: "i32" },
  gpiod_line_request_input_flags: { parameters: ["pointer", "buffer", "i32"], result: "i32" },
  gpiod_line_request_both_edges_events_flags: {
    parameters: ["pointer", "buffer", "i32"],
    result: "i32",
  },
  gpiod_line_event_get_fd: { parameters: ["pointer"], result: "i32" },
  gpiod_line_get_value: { parameters: ["pointer"], result: "i32" },
  gpiod_line_set_value: { parameters: ["pointer", "i32"], result: "i32" },
  gpiod_line_release: { parameters: ["pointer"], result: "void" },
} as const;

const BIAS_FLAGS = { low: 1 << 4, high: 1 << 5 } as const;
/** The size of the kernel's struct gpioevent_data. */
const EVENT_BYTES = 16;

type Library = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

/** Loads libgpiod 1.6, or throws. */
export function loadGpiodV1(): Gpiod {
  const library = Deno.dlopen("libgpiod.so.2", SYMBOLS).symbols;
  return {
    version: fromCString(library.gpiod_version_string()),
    openChip: (path) => openChip(library, path),
  };
}

function openChip(library: Library, path: string): GpioChip {
  const name = toCString(path);
  const chip = check(`open "${path}"`, () => library.gpiod_chip_open(name));
  // The chip owns what this returns, and reads the line's state afresh at each call.
  const lookUp = (line: number): Deno.PointerObject =>
    check(`look up GPIO ${line}`, () => library.gpiod_chip_get_line(chip, line));

  return {
    path,
    label: fromCString(library.gpiod_chip_label(chip)),
    lineCount: library.gpiod_chip_num_lines(chip),
    holderOf(line) {
      const handle = lookUp(line);
      if (!library.gpiod_line_is_used(handle)) return undefined;
      return fromCString(library.gpiod_line_consumer(handle));
    },
    requestOutput(line, high, consumer) {
      const handle = lookUp(line);
      const label = toCString(consumer);
      check(
        `request GPIO ${line}`,
        () => library.gpiod_line_request_output(handle, label, Number(high)),
      );
      return {
        set(high) {
          check(`set GPIO ${line}`, () => library.gpiod_line_set_value(handle, Number(high)));
        },
        release: () => library.gpiod_line_release(handle),
      };
    },
    requestInput(line, { bias, edges }, consumer) {
      const handle = lookUp(line);
      const label = toCString(consumer);
      const request = edges
        ? library.gpiod_line_request_both_edges_events_flags
        : library.gpiod_line_request_input_flags;
      check(`request GPIO ${line}`, () => request(handle, label, bias ? BIAS_FLAGS[bias] : 0));
      return {
        eventFd: edges ? library.gpiod_line_event_get_fd(handle) : undefined,
        eventBytes: EVENT_BYTES,
        isHigh: () => check(`read GPIO ${line}`, () => library.gpiod_line_get_value(handle)) === 1,
        release: () => library.gpiod_line_release(handle),
      };
    },
    close: () => library.gpiod_chip_close(chip),
  };
}

import type { GpioChip, Gpiod } from "./gpio.ts";
import { check, fromCString, toCString } from "./libc.ts";

const CREATE = { parameters: [], result: "pointer" } as const;
const FREE = { parameters: ["pointer"], result: "void" } as const;
const GET_POINTER = { parameters: ["pointer"], result: "pointer" } as const;
const SET_OPTION = { parameters: ["pointer", "i32"], result: "i32" } as const;

const SYMBOLS = {
  gpiod_api_version: { parameters: [], result: "pointer" },
  gpiod_chip_open: { parameters: ["buffer"], result: "pointer" },
  gpiod_chip_close: FREE,
  gpiod_chip_get_info: GET_POINTER,
  gpiod_chip_info_get_label: GET_POINTER,
  gpiod_chip_info_get_num_lines: { parameters: ["pointer"], result: "usize" },
  gpiod_chip_info_free: FREE,
  gpiod_chip_get_line_info: { parameters: ["pointer", "u32"], result: "pointer" },
  gpiod_line_info_is_used: { parameters: ["pointer"], result: "bool" },
  gpiod_line_info_get_consumer: GET_POINTER,
  gpiod_line_info_free: FREE,
  gpiod_line_settings_new: CREATE,
  gpiod_line_settings_set_direction: SET_OPTION,
  gpiod_line_settings_set_edge_detection: SET_OPTION,
  gpiod_line_settings_set_bias: SET_OPTION,
  gpiod_line_settings_set_output_value: SET_OPTION,
  gpiod_line_settings_free: FREE,
  gpiod_line_config_new: CREATE,
  gpiod_line_config_add_line_settings: {
    parameters: ["pointer", "buffer", "usize", "pointer"],
    result: "i32",
  },
  gpiod_line_config_free: FREE,
  gpiod_request_config_new: CREATE,
  gpiod_request_config_set_consumer: { parameters: ["pointer", "buffer"], result: "void" },
  gpiod_request_config_free: FREE,
  gpiod_chip_request_lines: { parameters: ["pointer", "pointer", "pointer"], result: "pointer" },
  gpiod_line_request_get_fd: { parameters: ["pointer"], result: "i32" },
  gpiod_line_request_get_value: { parameters: ["pointer", "u32"], result: "i32" },
  gpiod_line_request_set_value: { parameters: ["pointer", "u32", "i32"], result: "i32" },
  gpiod_line_request_release: FREE,
} as const;

const DIRECTION_INPUT = 2;
const DIRECTION_OUTPUT = 3;
const EDGE_NONE = 1;
const EDGE_BOTH = 4;
const BIAS = { asIs: 1, high: 4, low: 5 } as const;
/** The size of the kernel's struct gpio_v2_line_event. */
const EVENT_BYTES = 48;

type Library = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

/** Loads libgpiod 2, or throws. */
export function loadGpiodV2(): Gpiod {
  const library = Deno.dlopen("libgpiod.so.3", SYMBOLS).symbols;
  return {
    version: fromCString(library.gpiod_api_version()),
    openChip: (path) => openChip(library, path),
  };
}

function openChip(library: Library, path: string): GpioChip {
  using cleanup = new DisposableStack();
  const name = toCString(path);
  const chip = cleanup.adopt(
    check(`open "${path}"`, () => library.gpiod_chip_open(name)),
    library.gpiod_chip_close,
  );
  const info = check(`query "${path}"`, () => library.gpiod_chip_get_info(chip));
  const label = fromCString(library.gpiod_chip_info_get_label(info));
  const lineCount = Number(library.gpiod_chip_info_get_num_lines(info));
  library.gpiod_chip_info_free(info);
  const owned = cleanup.move();

  return {
    path,
    label,
    lineCount,
    holderOf(line) {
      const info = check(
        `look up GPIO ${line}`,
        () => library.gpiod_chip_get_line_info(chip, line),
      );
      const isUsed = library.gpiod_line_info_is_used(info);
      const holder = fromCString(library.gpiod_line_info_get_consumer(info));
      library.gpiod_line_info_free(info);
      return isUsed ? holder : undefined;
    },
    requestOutput(line, high, consumer) {
      const request = requestLine(library, chip, line, consumer, [
        [library.gpiod_line_settings_set_direction, DIRECTION_OUTPUT],
        [library.gpiod_line_settings_set_output_value, Number(high)],
      ]);
      return {
        set(high) {
          const value = Number(high);
          check(
            `set GPIO ${line}`,
            () => library.gpiod_line_request_set_value(request, line, value),
          );
        },
        release: () => library.gpiod_line_request_release(request),
      };
    },
    requestInput(line, { bias, edges }, consumer) {
      const request = requestLine(library, chip, line, consumer, [
        [library.gpiod_line_settings_set_direction, DIRECTION_INPUT],
        [library.gpiod_line_settings_set_edge_detection, edges ? EDGE_BOTH : EDGE_NONE],
        [library.gpiod_line_settings_set_bias, BIAS[bias ?? "asIs"]],
      ]);
      return {
        eventFd: edges ? library.gpiod_line_request_get_fd(request) : undefined,
        eventBytes: EVENT_BYTES,
        isHigh: () =>
          check(`read GPIO ${line}`, () => library.gpiod_line_request_get_value(request, line)) ===
            1,
        release: () => library.gpiod_line_request_release(request),
      };
    },
    close: () => owned.dispose(),
  };
}

type Option = [set: (settings: Deno.PointerValue, value: number) => number, value: number];

function requestLine(
  library: Library,
  chip: Deno.PointerObject,
  line: number,
  consumer: string,
  options: Option[],
): Deno.PointerObject {
  using cleanup = new DisposableStack();
  const action = `request GPIO ${line}`;
  const create = (make: () => Deno.PointerValue, free: (object: Deno.PointerValue) => void) =>
    cleanup.adopt(check(action, make), free);

  const settings = create(library.gpiod_line_settings_new, library.gpiod_line_settings_free);
  for (const [set, value] of options) check(action, () => set(settings, value));

  const lines = create(library.gpiod_line_config_new, library.gpiod_line_config_free);
  const offsets = Uint32Array.of(line);
  check(action, () => library.gpiod_line_config_add_line_settings(lines, offsets, 1n, settings));

  const request = create(library.gpiod_request_config_new, library.gpiod_request_config_free);
  library.gpiod_request_config_set_consumer(request, toCString(consumer));
  return check(action, () => library.gpiod_chip_request_lines(chip, request, lines));
}

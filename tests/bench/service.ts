const UNIT = new URL("../../deploy/systemd/placard.service", import.meta.url);

/** The unit's setting for the C library's memory. */
export const MALLOC_SETTING = /MALLOC_\S+/.exec(Deno.readTextFileSync(UNIT))![0];

/** The runtime's flags in the service's unit. */
export const V8_FLAGS = /--v8-flags=\S+/.exec(Deno.readTextFileSync(UNIT))![0];

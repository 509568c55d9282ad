const UNIT = new URL("../../deploy/systemd/placard.service", import.meta.url);

/** The runtime's flags in the service's unit. */
export const V8_FLAGS = /--v8-flags=\S+/.exec(Deno.readTextFileSync(UNIT))![0];

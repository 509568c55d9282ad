import manifest from "../../deno.json" with { type: "json" };

/** This release of Placard. */
export const VERSION: string = manifest.version;

import { LIVE_EXAMPLES } from "../../examples/live/mod.ts";
import { type Example, EXAMPLES } from "../../examples/mod.ts";

/** One of the demo's signs. */
export interface DemoSign {
  /** Its id, which is also its panel's. */
  readonly id: string;
  /** What it shows, in turn. The best comes last. */
  readonly examples: readonly Example[];
  /** What it shows after those, and keeps. */
  readonly template: Example | undefined;
}

const COLOUR_SIGN = "waveshare-7in3e";

/** Each sign, with the name of its template if it has one. */
const TEMPLATES: Readonly<Record<string, string | undefined>> = {
  "waveshare-2in9b-v4": undefined,
  "gooddisplay-gdeh075t90": "live-room",
  [COLOUR_SIGN]: undefined,
  "waveshare-1in54-v1": undefined,
  "waveshare-1in54-v2": "live-weather",
  "winstar-waa0154a2": "live-sensors",
};

/** The colour sign also shows the examples whose own panel is not in the demo. */
function examplesFor(id: string): Example[] {
  const own = EXAMPLES.filter(({ panel }) => panel === id);
  const others = EXAMPLES.filter(({ panel }) => id === COLOUR_SIGN && !(panel in TEMPLATES));
  return [...own, ...others].reverse();
}

/** The demo's signs. Between them they show every example. */
export const DEMO_SIGNS: readonly DemoSign[] = Object.entries(TEMPLATES).map(([id, template]) => ({
  id,
  examples: examplesFor(id),
  template: LIVE_EXAMPLES.find(({ name }) => name === template),
}));

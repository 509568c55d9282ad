// How the inks look on real panels, which is far duller than the colors that name them.
import type { Color } from "../../../drivers/frame.ts";
import type { Rgb } from "../inks.ts";

type Measurement = Readonly<Partial<Record<Color, number>>>;

/** From OpenDisplay's epaper-dithering, by raw photographs. */
const FOUR_INKS: readonly Measurement[] = [
  { black: 0x0a070e, white: 0xadb2ae, yellow: 0xac8000, red: 0x55180e },
];

/** Spectra 6: from epaper-dithering, and from esp32-photoframe, by colorimeter. */
// deno-fmt-ignore
const SIX_INKS: readonly Measurement[] = [
  { black: 0x1a0d23, white: 0xb9cacd, yellow: 0xcab800, red: 0x790900, blue: 0x00458b, green: 0x285239 },
  { black: 0x020202, white: 0xb3b6ab, yellow: 0xc9b800, red: 0x750a00, blue: 0x002f6b, green: 0x214528 },
];

/** From epdoptimize, and from Pimoroni for its 5.7" and 7.3" panels. None states a method. */
// deno-fmt-ignore
const SEVEN_INKS: readonly Measurement[] = [
  { black: 0x191e21, white: 0xf1f1f1, yellow: 0xf3cf11, red: 0xd20e13, blue: 0x31318f, green: 0x53a428, orange: 0xb85e1c },
  { black: 0x393039, white: 0xffffff, yellow: 0xd0be47, red: 0x9c484b, blue: 0x3d3b5e, green: 0x3a5b46, orange: 0xb16a49 },
  { black: 0x000000, white: 0xd9f2ff, yellow: 0xffff44, red: 0xf55022, blue: 0x1b2ec6, green: 0x037c4c, orange: 0xef792c },
];

const GAMMA = 2.2;

/**
 * Returns the light that an ink reflects in each channel, where the panel's own black is 0 and its
 * own white is 1. The eye takes those two for black and white, however dull they are.
 */
export function reflectanceOf(color: Color, colors: readonly Color[]): Rgb {
  const sets = [FOUR_INKS, SIX_INKS, SEVEN_INKS]
    .find(([first]) => colors.every((color) => color in first!))!;
  const channel = (shift: number): number => {
    const light = (hex: number): number => ((hex >> shift & 0xff) / 0xff) ** GAMMA;
    const scaled = sets.map((set) =>
      (light(set[color]!) - light(set.black!)) / (light(set.white!) - light(set.black!))
    );
    return Math.max(0, scaled.reduce((sum, one) => sum + one) / sets.length);
  };
  return [channel(16), channel(8), channel(0)];
}

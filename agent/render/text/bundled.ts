import { Face } from "./face.ts";
import { packageFile } from "./freetype.ts";

/** Which of a family's four faces. */
export interface FaceStyle {
  readonly bold: boolean;
  readonly italic: boolean;
}

/** Gives the file of each of a family's faces. */
export type Family = (style: FaceStyle) => string;

function dejaVu(name: string, slanted: string): Family {
  return ({ bold, italic }) => {
    const suffix = (bold ? "Bold" : "") + (italic ? slanted : "");
    return `dejavu-fonts-ttf/ttf/${name}${suffix && "-"}${suffix}.ttf`;
  };
}

const inter: Family = ({ bold, italic }) => {
  const name = (bold ? "700Bold" : "400Regular") + (italic ? "_Italic" : "");
  return `@expo-google-fonts/inter/${name}/Inter_${name}.ttf`;
};
const serif = dejaVu("DejaVuSerif", "Italic");
const mono = dejaVu("DejaVuSansMono", "Oblique");
const condensed = dejaVu("DejaVuSansCondensed", "Oblique");

/** The default family. */
export const SANS: Family = dejaVu("DejaVuSans", "Oblique");
/** One weight serves all text: at one bit the lighter ones break up, and the bold one clogs. */
export const EMOJI: Family = () =>
  "@expo-google-fonts/noto-emoji/500Medium/NotoEmoji_500Medium.ttf";

/** The families that come with Placard, by each of their names. */
export const BUNDLED_FAMILIES: ReadonlyMap<string, Family> = new Map([
  ["sans", SANS],
  ["sans-serif", SANS],
  ["DejaVu Sans", SANS],
  ["inter", inter],
  ["serif", serif],
  ["DejaVu Serif", serif],
  ["mono", mono],
  ["monospace", mono],
  ["DejaVu Sans Mono", mono],
  ["condensed", condensed],
  ["DejaVu Sans Condensed", condensed],
]);

/** Inter is made for shades of grey. At one bit its hints give uneven stems, and its words run together. */
const INTER_AT_ONE_BIT = { ignoresHints: true, spaceWidth: 0.28 };

const paths = new Map<string, string>();

/** Opens a face that comes with Placard. */
export function openBundled(family: Family, style: FaceStyle): Face {
  const name = family(style);
  if (!paths.has(name)) paths.set(name, packageFile(name));
  return Face.open({ file: paths.get(name)!, index: 0, ...family === inter && INTER_AT_ONE_BIT });
}

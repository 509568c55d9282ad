import { basename, join } from "node:path";
import { quote } from "../../../schemas/nearest.ts";
import { messageOf } from "../../../schemas/problem.ts";
import {
  BOLD_WEIGHT,
  type CatalogEntry,
  catalogOf,
  FONT_FILE,
  REGULAR_WEIGHT,
} from "../text/catalog.ts";
import { SYSTEM_FONT_FOLDERS } from "../text/font_folders.ts";
import { Face, type FaceSource } from "../text/face.ts";
import { type FontOptions, simplifyFamily } from "../text/fonts.ts";
import { packageFile, type Reach } from "../text/freetype.ts";
import type { TextStyle } from "../text/text.ts";
import type { Stage } from "./stage.ts";

/** How to set text in a font, and how far its ascender and descender reach. */
export interface CanvasFont {
  readonly style: TextStyle;
  readonly reach: Reach;
}

const DEFAULT_FONT = "ppb";
/** OpenEPaperLink's own fonts, by its names for them and by their usual ones. */
const POPPINS = packageFile("@expo-google-fonts/poppins/700Bold/Poppins_700Bold.ttf");
const ROBOTO = packageFile("@expo-google-fonts/roboto/500Medium/Roboto_500Medium.ttf");
const STOCK_FILES = new Map([
  [DEFAULT_FONT, POPPINS],
  ["poppinsbold", POPPINS],
  ["rbm", ROBOTO],
  ["robotomedium", ROBOTO],
]);
const DEJAVU_FOLDER = join(packageFile("dejavu-fonts-ttf/package.json"), "..", "ttf");
/** The names that a `text` node's `font` takes too. */
const BUNDLED_FAMILIES = ["sans", "sansserif", "serif", "mono", "monospace", "condensed", "inter"];
const USUAL_REACH: Reach = { above: 0.93, below: 0.24 };
const WEIGHT = /((semi|demi|extra)?bold|black|heavy|medium|regular|book|light)$/;
const BOLD = /bold|black|heavy/;

function simplifyFile(name: string): string {
  return simplifyFamily(name.replace(FONT_FILE, ""));
}

function entriesOf({ fonts = [], systemFonts = true }: FontOptions): CatalogEntry[] {
  return [...fonts, DEJAVU_FOLDER, ...systemFonts ? SYSTEM_FONT_FOLDERS : []]
    .flatMap((path) => catalogOf(path).entries);
}

/** Looks for a file of this name, and then for a family and a weight. */
function findInstalled(name: string, options: FontOptions): FaceSource | undefined {
  const entries = entriesOf(options);
  const byFile = entries.find(({ file }) => simplifyFile(basename(file)) === name);
  if (byFile !== undefined) return byFile;
  const weight = BOLD.test(name) ? BOLD_WEIGHT : REGULAR_WEIGHT;
  const families = [name, name.replace(WEIGHT, "")];
  return entries.filter(({ family }) => families.includes(simplifyFamily(family))).sort((a, b) =>
    Number(a.isItalic) - Number(b.isItalic) || Number(b.isNormalWidth) - Number(a.isNormalWidth) ||
    Math.abs(a.weight - weight) - Math.abs(b.weight - weight)
  )[0];
}

function open(source: FaceSource, bold: boolean): CanvasFont {
  const face = Face.open(source);
  const { ascender, descender } = face.shaper.hExtents();
  const reach = { above: ascender / face.unitsPerEm, below: -descender / face.unitsPerEm };
  return { style: { face, bold }, reach };
}

/** Returns the font that a file's name stands for. As in drawcustom, one that is missing is ppb.ttf. */
export function findFont(file: string, { context, report, path }: Stage): CanvasFont {
  const fileName = file.split(/[/\\]/).at(-1)!;
  const name = simplifyFile(fileName) || DEFAULT_FONT;
  const stock = STOCK_FILES.get(name);
  if (stock !== undefined) return open({ file: stock, index: 0 }, stock === POPPINS);
  const [family, bold] = [name.replace(WEIGHT, ""), BOLD.test(name)];
  if (BUNDLED_FAMILIES.includes(family)) {
    return { style: { font: family, bold }, reach: USUAL_REACH };
  }
  const installed = findInstalled(name, context.fonts);
  try {
    if (installed !== undefined) return open(installed, bold);
    report.warn(`The sign has no font ${quote(fileName)}, so ppb.ttf is used`, path);
  } catch (error) {
    report.warn(`Cannot use the font ${quote(fileName)}: ${messageOf(error)}`, path);
  }
  return open({ file: POPPINS, index: 0 }, true);
}

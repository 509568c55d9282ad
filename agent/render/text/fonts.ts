import { didYouMean, quote } from "../../../schemas/nearest.ts";
import { messageOf } from "../../../schemas/problem.ts";
import {
  BUNDLED_FAMILIES,
  EMOJI,
  type FaceStyle,
  type Family,
  openBundled,
  SANS,
} from "./bundled.ts";
import { BOLD_WEIGHT, type CatalogEntry, catalogOf, REGULAR_WEIGHT } from "./catalog.ts";
import { SYSTEM_FONT_FOLDERS } from "./font_folders.ts";
import { covers, Face } from "./face.ts";

/** Where to look for fonts beyond those that come with Placard. */
export interface FontOptions {
  /** Font files, or folders of them. */
  readonly fonts?: readonly string[];
  /** Whether to use the fonts installed on this machine. True by default. */
  readonly systemFonts?: boolean;
}

/** Reports something that is drawn imperfectly. */
export type Warn = (message: string) => void;

const PICTOGRAPH = /\p{Extended_Pictographic}/u;
/** Each costs memory and an open file, so one message may not open them all. */
const MOST_OTHER_FACES = 24;

/** Reduces a family's name to what people keep when they retype it. */
export function simplifyFamily(family: string): string {
  return family.toLowerCase().replace(/[\s_-]/g, "");
}

const FAMILIES = new Map(
  [...BUNDLED_FAMILIES].map(([name, family]) => [simplifyFamily(name), family]),
);
const REGULAR: FaceStyle = { bold: false, italic: false };

/** Sorts faces by how well they stand beside plain sans-serif text of a style. */
function bestFirst(entries: readonly CatalogEntry[], { bold, italic }: FaceStyle): CatalogEntry[] {
  const distance = ({ weight }: CatalogEntry) =>
    Math.abs(weight - (bold ? BOLD_WEIGHT : REGULAR_WEIGHT));
  const isSans = ({ family }: CatalogEntry) => /sans|gothic|hei\b/i.test(family);
  return entries.toSorted((a, b) =>
    Number(b.isItalic === italic) - Number(a.isItalic === italic) ||
    Number(b.isNormalWidth) - Number(a.isNormalWidth) ||
    Number(isSans(b)) - Number(isSans(a)) ||
    distance(a) - distance(b)
  );
}

/** Chooses the faces for one message. It reads no font list until the bundled fonts fall short. */
export class Fonts {
  readonly #options: FontOptions;
  readonly #candidates = new Map<string, CatalogEntry[]>();
  readonly #opened = new Map<CatalogEntry, Face | undefined>();

  constructor(options: FontOptions) {
    this.#options = options;
  }

  /** Returns the face for a family, or the default with a warning if there is no such family. */
  family(name: string | undefined, style: FaceStyle, warn: Warn): Face {
    if (name === undefined) return openBundled(SANS, style);
    const wanted = simplifyFamily(name);
    const bundled = FAMILIES.get(wanted);
    if (bundled !== undefined) return openBundled(bundled, style);

    const candidates = this.#candidatesFor(style, warn);
    const entry = candidates.find(({ family }) => simplifyFamily(family) === wanted);
    if (entry === undefined) {
      const known = [...BUNDLED_FAMILIES.keys(), ...candidates.map(({ family }) => family)];
      const hint = didYouMean(name, new Set(known));
      warn(`The sign has no font ${quote(name)}, so the default is used${hint}`);
    }
    return (entry && this.#open(entry, warn)) ?? openBundled(SANS, style);
  }

  /** Returns the face for emoji. */
  emoji(): Face {
    return openBundled(EMOJI, REGULAR);
  }

  /** Returns a face that has a character which the text's own face lacks. */
  fallback(codePoint: number, style: FaceStyle, warn: Warn): Face | undefined {
    const bundled = (family: Family, style: FaceStyle): Face | undefined => {
      const face = openBundled(family, style);
      return face.has(codePoint) ? face : undefined;
    };
    const isPictograph = PICTOGRAPH.test(String.fromCodePoint(codePoint));
    const near = bundled(SANS, style) ?? bundled(SANS, { ...style, italic: false }) ??
      (isPictograph ? bundled(EMOJI, REGULAR) : undefined);
    if (near !== undefined) return near;
    const entry = this.#candidatesFor(style, warn)
      .find(({ coverage }) => covers(coverage, codePoint));
    return entry === undefined ? bundled(SANS, REGULAR) : this.#open(entry, warn);
  }

  #candidatesFor(style: FaceStyle, warn: Warn): CatalogEntry[] {
    const key = `${style.bold} ${style.italic}`;
    const known = this.#candidates.get(key);
    if (known !== undefined) return known;
    const { fonts = [], systemFonts = true } = this.#options;
    const configured = fonts.map(catalogOf);
    for (const failure of configured.flatMap(({ failures }) => failures)) warn(failure);
    const installed = systemFonts ? SYSTEM_FONT_FOLDERS.map(catalogOf) : [];
    const candidates = [configured, installed]
      .flatMap((catalogs) => bestFirst(catalogs.flatMap(({ entries }) => entries), style));
    this.#candidates.set(key, candidates);
    return candidates;
  }

  #open(entry: CatalogEntry, warn: Warn): Face | undefined {
    if (this.#opened.has(entry)) return this.#opened.get(entry);
    if (this.#opened.size === MOST_OTHER_FACES) {
      warn(`The message needs more than the limit of ${MOST_OTHER_FACES} installed fonts`);
      return undefined;
    }
    try {
      this.#opened.set(entry, Face.open(entry));
    } catch (error) {
      this.#opened.set(entry, undefined);
      warn(`Cannot use the font "${entry.file}": ${messageOf(error)}`);
    }
    return this.#opened.get(entry);
  }
}

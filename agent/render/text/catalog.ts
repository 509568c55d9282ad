import * as harfbuzz from "harfbuzzjs";
import { join } from "node:path";
import { messageOf } from "../../../schemas/problem.ts";
import { Cache } from "../cache.ts";
import type { FaceSource } from "./face.ts";
import { countFaces, readTables } from "./font_file.ts";
import { DEEPEST_FOLDER } from "./font_folders.ts";

/** A face that is installed or configured, described without being opened for drawing. */
export interface CatalogEntry extends FaceSource {
  readonly family: string;
  readonly weight: number;
  readonly isItalic: boolean;
  /** Neither narrow nor wide. */
  readonly isNormalWidth: boolean;
  /** The code points that it has, sorted. */
  readonly coverage: Uint32Array;
}

/** The faces at one place, and why any file there could not be used. */
export interface Catalog {
  readonly entries: CatalogEntry[];
  readonly failures: string[];
}

export const REGULAR_WEIGHT = 400;
export const BOLD_WEIGHT = 700;

export const FONT_FILE = /\.(ttf|otf|ttc|otc)$/i;
const DESCRIBING_TABLES = ["head", "maxp", "cmap", "name", "OS/2"];
const FAMILY_NAME_IDS = [16, 1];
/** Offsets and values in the OS/2 table. */
const OS2 = { weight: 4, width: 6, style: 62, normalWidth: 5, italic: 1 };
const KEPT_CATALOGS = 64;

const catalogs = new Cache<string, Catalog>(KEPT_CATALOGS);

function familyOf(face: harfbuzz.Face): string {
  const names = face.listNames();
  for (const id of FAMILY_NAME_IDS) {
    const translations = names.filter(({ nameId }) => nameId === id);
    const name = translations.find(({ language }) => language?.startsWith("en")) ?? translations[0];
    if (name !== undefined) return face.getName(id, name.language);
  }
  throw new TypeError("The font has no name");
}

function describe(file: string, index: number): CatalogEntry {
  const face = new harfbuzz.Face(new harfbuzz.Blob(readTables(file, index, DESCRIBING_TABLES)));
  const entry = { file, index, family: familyOf(face), coverage: face.collectUnicodes().slice() };
  const table = face.referenceTable("OS/2");
  if (table === undefined) {
    return { ...entry, weight: REGULAR_WEIGHT, isItalic: false, isNormalWidth: true };
  }
  const view = new DataView(table.buffer, table.byteOffset, table.byteLength);
  const isItalic = (view.getUint16(OS2.style) & OS2.italic) !== 0;
  const isNormalWidth = view.getUint16(OS2.width) === OS2.normalWidth;
  return { ...entry, weight: view.getUint16(OS2.weight), isItalic, isNormalWidth };
}

function collect(path: string, depth: number, catalog: Catalog): void {
  try {
    if (Deno.statSync(path).isDirectory) {
      if (depth === DEEPEST_FOLDER) return;
      const names = Array.from(Deno.readDirSync(path), ({ name }) => name).sort();
      for (const name of names) collect(join(path, name), depth + 1, catalog);
    } else if (depth === 0 || FONT_FILE.test(path)) {
      const faces = countFaces(path);
      for (let index = 0; index < faces; index++) catalog.entries.push(describe(path, index));
    }
  } catch (error) {
    catalog.failures.push(`Cannot use the font "${path}": ${messageOf(error)}`);
  }
}

/** Lists the faces in a font file, or in a folder and those below it. Each is read only once. */
export function catalogOf(path: string): Catalog {
  return catalogs.get(path, () => {
    const catalog: Catalog = { entries: [], failures: [] };
    collect(path, 0, catalog);
    return catalog;
  });
}

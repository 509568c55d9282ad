// How `rollout` and `pair` read their files.

import { quote } from "../../schemas/nearest.ts";
import { Rejection } from "../../schemas/problem.ts";
import { checkEncoding } from "../fleet/tables/encoding.ts";
import { type Pair, readPairs } from "../fleet/shop/pairs.ts";
import { type PriceList, readPriceList } from "../fleet/shop/price_list.ts";
import type { Columns } from "../fleet/shop/products.ts";
import { columnKey, LARGEST_FILE_BYTES } from "../fleet/tables/table.ts";
import { asUsage, UsageError } from "../system/usage_error.ts";
import type { Flags } from "./command.ts";
import { readInput } from "./terminal.ts";

export const FILE_FLAGS = {
  columns: {
    value: "FIELD=COLUMN,...",
    help: 'Which column holds which field, as in "sku=Item no"',
  },
  sheet: { value: "NAME", help: "The sheet of a workbook. Default: the one with the columns" },
  encoding: { value: "NAME", help: "Of a file that is not Unicode. Default: windows-1252" },
} as const;

type FileFlags = Flags<typeof FILE_FLAGS> & { readonly "decimal-comma"?: boolean };

/** Reads `--encoding`. */
export function encodingFlag({ encoding }: FileFlags): string | undefined {
  return encoding ? asUsage(() => checkEncoding(encoding, "--encoding")) : undefined;
}

/** Reads `--columns`. A comma that no `FIELD=` follows is part of a column's name. */
export function columnsFlag({ columns }: FileFlags): Columns {
  const choices = columns?.split(/,(?=[^,=]*=)/) ?? [];
  return Object.fromEntries(choices.map((choice) => {
    const [field = "", ...name] = choice.split("=");
    if (name.length > 0) return [columnKey(field), name.join("=").trim()];
    throw new UsageError(
      `--columns: Expected FIELD=COLUMN, as in price=Retail, not ${quote(choice)}`,
    );
  }));
}

/** Opens a CSV file or a workbook as the flags say. */
export async function openPriceList(file: string, flags: FileFlags): Promise<PriceList> {
  const options = {
    encoding: encodingFlag(flags),
    sheet: flags.sheet,
    decimalComma: flags["decimal-comma"],
  };
  return await readPriceList(await readInput(file, LARGEST_FILE_BYTES), options);
}

/** Reads a file of pairs. Its problems carry its name, as there may be a price list beside it. */
export async function openPairs(file: string, flags: FileFlags): Promise<Pair[]> {
  try {
    return readPairs(await openPriceList(file, flags), columnsFlag(flags));
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    throw new Rejection(
      error.errors.map(({ path, message }) => ({
        path: path ? `${file}, ${path}` : file,
        message,
      })),
    );
  }
}

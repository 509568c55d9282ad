import type { VNode } from "preact";
import { Button } from "../ui/parts.tsx";
import {
  type Document,
  type Editing,
  listOf,
  type Path,
  textAt,
  valueAt,
  withText,
  withValue,
} from "./document.ts";
import { cellPath, type Field, looksLikePrice } from "./fields.ts";

/** A table's cells as a grid of fields. Rows that data fills in are left as they are. */
export function TableField({ message, onChange, field }: Editing & { field: Field }): VNode | null {
  const rowsPath = [...field.path, "rows"];
  const header = valueAt(message, [...field.path, "header"]);
  const paths = listOf(valueAt(message, rowsPath)).map((_, index): Path => [...rowsPath, index]);
  const titles = header === true ? paths.shift() : header ? [...field.path, "header"] : undefined;
  const rows = paths.filter((path) => Array.isArray(valueAt(message, path)));
  if (rows.length === 0 && !titles) return null;

  const cellsOf = (row: Path): Path[] =>
    listOf(valueAt(message, row)).map((_, column) => cellPath(message, [...row, column]));
  const textOf = (row: Path | undefined, column: number): string =>
    row ? textAt(message, cellPath(message, [...row, column])) : "";
  const width = Math.max(...[...rows, ...titles ? [titles] : []].map((row) => cellsOf(row).length));
  const columns = Array.from({ length: width }, (_, column) => {
    const title = textOf(titles, column);
    const isPrice = column > 0 &&
      (/^\p{Sc}$|^price$/iu.test(title) || rows.some((row) => looksLikePrice(textOf(row, column))));
    const numbers = rows.map((row) => cellPath(message, [...row, column]))
      .filter((path) => typeof valueAt(message, path) === "number");
    const hasCents = goToTwoPlaces(numbers.map((path) => textAt(message, path)));
    return { title, isPrice, amounts: hasCents ? numbers : [] };
  });
  const isOnlyPrice = columns.filter(({ isPrice }) => isPrice).length === 1;
  const labelOf = (row: Path, index: number, column: number): string => {
    const { title, isPrice } = columns[column]!;
    const item = textOf(row, 0) || `row ${index + 1}`;
    if (row === titles) return `Title of column ${column + 1}`;
    if (column === 0) return `${title || "Item"} ${index + 1}`;
    return `${isPrice && isOnlyPrice ? "Price" : title || `Column ${column + 1}`} of ${item}`;
  };
  // A sign prints 2.4 as 2.40 beside 2.95, so the form does too.
  const shownAt = (path: Path, column: number): string => {
    const value = valueAt(message, path);
    const isAmount = typeof value === "number" && columns[column]!.amounts.length > 0;
    return isAmount ? value.toFixed(2) : textAt(message, path);
  };
  const type = (path: Path, column: number, text: string): void =>
    onChange((old) => {
      const { amounts } = columns[column]!;
      if (amounts.length === 0) return withText(old, path, text);
      return withValue(keepCents(old, amounts, path), path, text);
    });
  const removeRow = (row: Path): void =>
    onChange((old) => {
      const kept = columns.reduce((changed, { amounts }) => keepCents(changed, amounts, row), old);
      return withValue(kept, row, undefined);
    });
  const widths = columns.map(({ isPrice }) => isPrice ? "minmax(72px, 1fr)" : "minmax(104px, 3fr)");
  const line = (row: Path, index: number): VNode => (
    <div
      key={row.join()}
      class={row === titles ? "cells titles" : "cells"}
      style={{ gridTemplateColumns: `${widths.join(" ")} var(--control)` }}
    >
      {cellsOf(row).map((path, column) => (
        <input
          key={column}
          aria-label={labelOf(row, index, column)}
          class={columns[column]!.isPrice ? "amount" : ""}
          value={shownAt(path, column)}
          onInput={({ currentTarget: { value } }) => type(path, column, value)}
        />
      ))}
      {row !== titles && rows.length > 1 && (
        <button
          type="button"
          class="close"
          aria-label={`Remove ${textOf(row, 0) || `row ${index + 1}`}`}
          onClick={() => removeRow(row)}
        />
      )}
    </div>
  );
  const addRow = (): void =>
    onChange((old) =>
      withValue(old, rowsPath, [...listOf(valueAt(old, rowsPath)), columns.map(() => "")])
    );
  return (
    <fieldset class="table">
      <legend>{isOnlyPrice ? columns[0]?.title || "Items and prices" : field.label}</legend>
      <div>{titles && line(titles, 0)}{rows.map(line)}</div>
      <Button kind="link" onClick={addRow}>Add a row</Button>
    </fieldset>
  );
}

function goToTwoPlaces(numbers: readonly string[]): boolean {
  return Math.max(...numbers.map((number) => number.split(".")[1]?.length ?? 0)) === 2;
}

/** If the last number with two places is going, the others become text, to be printed as before. */
function keepCents(message: Document, amounts: readonly Path[], going: Path): Document {
  const staying = amounts.filter((path) => !going.every((key, index) => path[index] === key));
  if (goToTwoPlaces(staying.map((path) => textAt(message, path)))) return message;
  return staying.reduce(
    (changed, path) => withValue(changed, path, Number(textAt(message, path)).toFixed(2)),
    message,
  );
}

import { join } from "node:path";
import { quote } from "../../schemas/nearest.ts";
import { describeProblem, type Problem } from "../../schemas/problem.ts";
import type { Row } from "../fleet/rows/rows.ts";
import type { Drawing } from "../render/message.ts";
import { fileProblem } from "../system/files.ts";
import type { Progress } from "./progress.ts";
import { tellWarnings } from "./report.ts";

/** Shows the drawing's progress and its warnings, and writes the pictures if asked to. */
export function watchDrawing(total: number, out: string | undefined, progress: Progress): {
  onDrawn(row: Row, drawing: Drawing | undefined, warnings: readonly Problem[]): void;
  warnings: ReadonlyMap<Row, readonly Problem[]>;
} {
  const warnings = new Map<Row, readonly Problem[]>();
  const onDrawn = (row: Row, drawing: Drawing | undefined, problems: readonly Problem[]): void => {
    if (drawing && out !== undefined) writePictures(out, row.sign, drawing);
    warnings.set(row, problems);
    progress.update(`Drawn ${warnings.size} of ${total}`);
    if (warnings.size < total) return;
    progress.clear();
    tellWarnings(
      [...warnings].flatMap(([{ row }, problems]) =>
        problems.map((problem) => ({ subject: `row ${row}`, text: describeProblem(problem) }))
      ),
    );
  };
  return { onDrawn, warnings };
}

function writePictures(folder: string, sign: string, { pages }: Drawing): void {
  try {
    Deno.mkdirSync(folder, { recursive: true });
    for (const [index, png] of pages.entries()) {
      // No id holds a "+", so a later page cannot take the name of another sign's picture.
      Deno.writeFileSync(join(folder, `${sign}${index === 0 ? "" : `+${index + 1}`}.png`), png);
    }
  } catch (error) {
    throw new Error(
      `Cannot write the picture of ${quote(sign)} in ${folder}: ${fileProblem(error)}`,
    );
  }
}

import {
  type CanvasElement,
  elementKeys,
  type ElementOf,
  explainFault,
  type FaultyElement,
} from "../../../schemas/canvas.ts";
import type { CanvasNode } from "../../../schemas/content.ts";
import { didYouMean, quote } from "../../../schemas/nearest.ts";
import { joinPath, Rejection } from "../../../schemas/problem.ts";
import { debugGrid, diagram, progressBar } from "../canvas/gauges.ts";
import { dlimg, qrcode } from "../canvas/pictures.ts";
import { Report } from "../canvas/report.ts";
import * as shapes from "../canvas/shapes.ts";
import { CanvasLimitError, Sheet } from "../canvas/sheet.ts";
import type { Stage } from "../canvas/stage.ts";
import { icon, iconSequence, multiline, text } from "../canvas/texts.ts";
import type { Dither } from "../image/diffusion.ts";
import { allowanceFor } from "../image/picture.ts";
import { orient, type Orientation, turnedSize } from "../orient.ts";
import type { Context, Widget } from "../widget.ts";

type Painter<Element> = (element: Element, stage: Stage) => number | Promise<number>;

const PAINTERS: { [Type in CanvasElement["type"]]: Painter<ElementOf<Type>> } = {
  text,
  multiline,
  line: shapes.line,
  rectangle: shapes.rectangle,
  rectangle_pattern: shapes.rectanglePattern,
  polygon: shapes.polygon,
  circle: shapes.circle,
  ellipse: shapes.ellipse,
  arc: shapes.arc,
  icon,
  icon_sequence: iconSequence,
  dlimg,
  qrcode,
  progress_bar: progressBar,
  diagram,
  debug_grid: debugGrid,
};
const NUMBERED_DITHERS: readonly Dither[] = ["none", "floyd-steinberg", "ordered"];
/** What a canvas asks for beside other nodes, before it grows, in ems. */
const NATURAL_EMS = 4;
const MOST_NAMED_KEYS = 3;
/** What a fault costs, in pixels painted. */
const WORK_PER_FAULT = 20_000;

function warnOfUnknownKeys(element: CanvasElement, { report, path }: Stage): void {
  const known = elementKeys(element.type);
  const unknown = Object.keys(element).filter((key) => !known.includes(key));
  for (const key of unknown.slice(0, MOST_NAMED_KEYS)) {
    report.warn(`Unknown key ${quote(key)} is ignored${didYouMean(key, known)}`, path);
  }
}

/** As in drawcustom, an element that cannot be drawn is reported and the rest still are. */
async function paintElement(element: CanvasElement | FaultyElement, stage: Stage): Promise<number> {
  try {
    if (element.type === "faulty") explainFault(element, stage.path);
    warnOfUnknownKeys(element, stage);
    return await (PAINTERS[element.type] as Painter<CanvasElement>)(element, stage);
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    stage.sheet.charge(WORK_PER_FAULT);
    stage.report.skip(error.errors[0]!);
    return stage.flowY;
  }
}

/** Makes a list of drawcustom elements ready to draw. */
export function prepare(node: CanvasNode, context: Context): Widget {
  const rotation = (360 - node.rotate) % 360 as Orientation["rotation"];
  const dither = NUMBERED_DITHERS[Number(node.dither)] ?? node.dither as Dither;
  return {
    grows: "both",
    measure: (em) => ({ width: NATURAL_EMS * em, height: NATURAL_EMS * em }),
    async paint(surface, box, { background }) {
      const sheet = new Sheet(turnedSize(box, rotation), background, surface);
      const report = new Report();
      const allowance = allowanceFor(surface.frame);
      let flowY = 0;
      for (const [index, element] of node.elements.entries()) {
        if (!element.visible) continue;
        const path = joinPath(context.path, "elements", index);
        try {
          flowY = await paintElement(element, {
            sheet,
            context,
            report,
            path,
            flowY,
            dither,
            allowance,
          });
        } catch (error) {
          throw error instanceof CanvasLimitError ? Rejection.at(path, error.message) : error;
        }
      }
      report.tell(context);
      surface.drawFrame(orient(sheet.frame, { rotation, mirror: false }), box.x, box.y);
    },
  };
}

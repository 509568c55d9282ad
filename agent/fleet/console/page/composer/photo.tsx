import type { VNode } from "preact";
import { useEffect, useId, useState } from "preact/hooks";
import type { Finding, Format } from "../../protocol.ts";
import { post } from "../api.ts";
import { useLoaded } from "../ui/hooks.ts";
import { dropTarget, FileButton, Segments } from "../ui/inputs.tsx";
import { type Editing, textAt, withValue } from "./document.ts";
import type { Crop } from "./draft.ts";
import type { Field } from "./fields.ts";

const MOST_ZOOM = 5;
const KEY_STEP = 0.05;
export const CUT_PAUSE_MS = 120;
const FRAME_HEIGHT = 300;

/** Has the server turn any picture into one that a browser shows, and starts its crop. */
export async function openPicture(file: File): Promise<{ crop: Crop; note: string | undefined }> {
  const { url, warnings } = await post<{ url: string; warnings: Finding[] }>("picture", {}, file);
  return { crop: { source: url, zoom: 1, x: 0.5, y: 0.5 }, note: warnings[0]?.message };
}

interface PhotoProps extends Editing {
  readonly field: Field;
  readonly format: Format | undefined;
  readonly crop: Crop | undefined;
  readonly onCrop: (crop: Crop) => void;
}

/** A picture, in a frame of the sign's shape. What is in the frame is what the message holds. */
export function PhotoField({ message, onChange, field, format, crop, onCrop }: PhotoProps): VNode {
  const [state, setState] = useState<{ note?: string | undefined; problem?: string }>({});
  const zoomId = useId();
  const [dataPath, fitPath] = [[...field.path, "data"], [...field.path, "fit"]];
  const shown = crop ?? { source: sourceOf(textAt(message, dataPath)), zoom: 1, x: 0.5, y: 0.5 };
  const loaded = useLoaded(shown.source !== "" && (() => decode(shown.source)), [shown.source]);
  const image = loaded.isBusy ? undefined : loaded.value;
  const fills = textAt(message, fitPath) === "cover";
  // Only a picture that is the whole content has the sign's shape.
  const shape = format && field.path.at(-1) === "content" ? format : image;
  const aspect = shape ? shape.width / shape.height : 1;
  const box = image && boxOf(image, aspect, shown);

  // A message that was loaded keeps its picture as it is until the user moves it.
  useEffect(() => {
    if (!crop || !image || !box) return;
    const pause = setTimeout(() => {
      const data = fills ? cut(image, box) : crop.source;
      onChange((old) => withValue(old, dataPath, data));
    }, CUT_PAUSE_MS);
    return () => clearTimeout(pause);
  }, [crop, image, aspect, fills]);

  const take = async (file: File): Promise<void> => {
    setState({ note: "Opening the picture…" });
    await openPicture(file).then(({ crop, note }) => {
      onCrop(crop);
      setState({ note });
    }, ({ message }: Error) => setState({ problem: message }));
  };
  const move = (across: number, down: number): void => {
    const within = (share: number, step: number): number =>
      Number.isFinite(step) ? Math.min(Math.max(share + step, 0), 1) : share;
    onCrop({ ...shown, x: within(shown.x, across), y: within(shown.y, down) });
  };
  const startDrag = (start: PointerEvent): void => {
    const frame = start.currentTarget as HTMLElement;
    const scale = box!.width / frame.clientWidth;
    frame.setPointerCapture(start.pointerId);
    frame.onpointermove = ({ clientX, clientY }): void =>
      move(
        (start.clientX - clientX) * scale / (image!.width - box!.width),
        (start.clientY - clientY) * scale / (image!.height - box!.height),
      );
    frame.onlostpointercapture = (): null => frame.onpointermove = null;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[
      event.key
    ];
    if (!step) return;
    event.preventDefault();
    move(step[0]! * KEY_STEP, step[1]! * KEY_STEP);
  };
  return (
    <fieldset class="photo" {...dropTarget(take)}>
      <legend>{field.label}</legend>
      {image && box && fills && (
        <>
          <div
            class="frame"
            role="application"
            aria-label="Drag the picture to choose what shows"
            tabIndex={0}
            style={{ aspectRatio: String(aspect), maxWidth: `${FRAME_HEIGHT * aspect}px` }}
            onPointerDown={startDrag}
            onKeyDown={onKeyDown}
          >
            <img
              src={shown.source}
              alt=""
              draggable={false}
              style={{
                width: `${100 * image.width / box.width}%`,
                left: `${-100 * box.left / box.width}%`,
                top: `${-100 * box.top / box.height}%`,
              }}
            />
          </div>
          <p class="hint">Drag the picture to choose what shows.</p>
          <div class="control">
            <label for={zoomId}>Zoom</label>
            <input
              id={zoomId}
              type="range"
              min={1}
              max={MOST_ZOOM}
              step={0.05}
              value={shown.zoom}
              onInput={(event) => onCrop({ ...shown, zoom: event.currentTarget.valueAsNumber })}
            />
          </div>
        </>
      )}
      <div class="actions">
        <FileButton accept="image/*,.heic,.pdf" kind={image ? undefined : "primary"} onFile={take}>
          {shown.source === "" ? "Choose a picture…" : "Choose another…"}
        </FileButton>
        {image && (
          <Segments
            label="Fit"
            value={fills ? "cover" : "contain"}
            options={[["cover", "Crop to fill"], ["contain", "Show it all"]]}
            onChange={(fit) => onChange((old) => withValue(old, fitPath, fit))}
          />
        )}
      </div>
      <p class={state.problem ? "field-problem" : "hint"} role="status">
        {state.problem ?? state.note}
      </p>
    </fieldset>
  );
}

/** An image's `data` is a data URI, SVG markup or base64, whose format a browser finds itself. */
function sourceOf(data: string): string {
  if (data === "" || data.startsWith("data:")) return data;
  return data.trimStart().startsWith("<")
    ? `data:image/svg+xml,${encodeURIComponent(data.toWellFormed())}`
    : `data:image/png;base64,${data}`;
}

async function decode(source: string): Promise<HTMLImageElement> {
  const image = Object.assign(new Image(), { src: source });
  await image.decode();
  return image;
}

type Box = Record<"left" | "top" | "width" | "height", number>;

function boxOf(image: HTMLImageElement, aspect: number, { zoom, x, y }: Crop): Box {
  const width = Math.min(image.width, image.height * aspect) / zoom;
  const height = width / aspect;
  return { width, height, left: x * (image.width - width), top: y * (image.height - height) };
}

/** Returns a part of a picture as a data URI. All of it is the file itself, bit for bit. */
function cut(image: HTMLImageElement, { left, top, width, height }: Box): string {
  if (Math.round(width) === image.width && Math.round(height) === image.height) return image.src;
  const canvas = document.createElement("canvas");
  const scale = image.src.startsWith("data:image/svg") ? Math.max(1200 / width, 1) : 1;
  canvas.width = Math.max(Math.round(width * scale), 1);
  canvas.height = Math.max(Math.round(height * scale), 1);
  canvas.getContext("2d")!
    .drawImage(image, left, top, width, height, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL(
    image.src.startsWith("data:image/jpeg") ? "image/jpeg" : "image/png",
    0.9,
  );
}

import type { PictureLink } from "../protocol.ts";
import { element } from "./dom.ts";

/** How much smaller than it could be a shrunk picture may get, for the sake of even pixels. */
const LEAST_SHARE = 0.75;

const pictures = new WeakMap<Element, PictureLink>();
const observer = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) place(target, contentRect);
});

/** Shows a picture on a stage as a piece of e-paper, or else the words given. */
export function showScreen(
  stage: HTMLElement,
  picture: PictureLink | undefined,
  words: string,
): void {
  if (picture && pictures.get(stage)?.url === picture.url) return;
  releaseScreen(stage);
  if (!picture) return stage.replaceChildren(words);
  // An image that stays in place keeps its old picture until the new one has loaded.
  const image = stage.querySelector("img") ?? element("img", { loading: "lazy" });
  if (!stage.contains(image)) stage.replaceChildren(element("span", { class: "screen" }, image));
  image.onerror = (): void => showScreen(stage, undefined, "The picture did not load");
  image.alt = words;
  image.src = picture.url;
  stage.style.setProperty("--aspect", `${picture.width} / ${picture.height}`);
  pictures.set(stage, picture);
  observer.observe(stage);
}

/** Stops fitting the picture of a stage that has left the page. */
export function releaseScreen(stage: HTMLElement): void {
  pictures.delete(stage);
  stage.style.removeProperty("--aspect");
  observer.unobserve(stage);
}

/** Gives each pixel of the screen a whole number of the display's, wherever there is room. */
function place(stage: Element, room: DOMRectReadOnly): void {
  const picture = pictures.get(stage);
  const screen = stage.querySelector<HTMLElement>(".screen");
  if (!picture || !screen) return;
  const snap = (length: number): number => Math.floor(length * devicePixelRatio) / devicePixelRatio;
  const largest = Math.min(room.width / picture.width, room.height / picture.height);
  const isCrisp = largest >= 1 || snap(largest) >= largest * LEAST_SHARE;
  const scale = isCrisp ? snap(largest) : largest;
  const [width, height] = [picture.width * scale, picture.height * scale];
  screen.classList.toggle("crisp", isCrisp);
  Object.assign(screen.style, {
    width: `${width}px`,
    height: `${height}px`,
    left: `${snap(room.left + (room.width - width) / 2)}px`,
    top: `${snap(room.top + (room.height - height) / 2)}px`,
  });
}

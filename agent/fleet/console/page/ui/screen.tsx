import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { PictureLink } from "../../protocol.ts";

/** How much smaller than it could be a shrunk picture may get, for the sake of even pixels. */
const LEAST_SHARE = 0.75;

interface ScreenProps {
  readonly picture: PictureLink | undefined;
  readonly alt: string;
  /** Stands in for a picture that there is not. */
  readonly absence: string;
}

/** Shows a picture as a piece of e-paper. */
export function Screen({ picture, alt, absence }: ScreenProps): VNode {
  const stage = useRef<HTMLSpanElement>(null);
  const [broken, setBroken] = useState<string>();
  const shown = picture?.url === broken ? undefined : picture;
  useLayoutEffect(() => {
    if (!shown) return;
    const observer = new ResizeObserver(([entry]) => place(entry!, shown));
    observer.observe(stage.current!);
    return () => observer.disconnect();
  }, [shown?.width, shown?.height]);
  return (
    <span
      ref={stage}
      class="stage"
      style={shown ? { "--aspect": `${shown.width} / ${shown.height}` } : {}}
    >
      {shown
        ? (
          <span class="screen">
            <img loading="lazy" src={shown.url} alt={alt} onError={() => setBroken(shown.url)} />
          </span>
        )
        : picture
        ? "The picture did not load"
        : absence}
    </span>
  );
}

/** Gives each pixel of the screen a whole number of the display's, wherever there is room. */
function place({ target, contentRect: room }: ResizeObserverEntry, picture: PictureLink): void {
  const screen = target.querySelector<HTMLElement>(".screen");
  if (!screen) return;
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

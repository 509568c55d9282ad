import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { Catalog, Format, PictureLink } from "../../protocol.ts";
import { FileButton, Select } from "../ui/inputs.tsx";
import { Button } from "../ui/parts.tsx";
import { Screen } from "../ui/screen.tsx";
import { describeFormat } from "../words.ts";
import { type Design, designsOf } from "./designs.ts";
import { printMessage } from "./document.ts";
import type { Draft } from "./draft.ts";
import { requestPreview } from "./preview.tsx";

const thumbnails = new Map<string, PictureLink | undefined>();

interface GalleryProps {
  readonly catalog: Catalog | undefined;
  /** The recipient's, if one is chosen. */
  readonly format: Format | undefined;
  readonly onChoose: (start: Partial<Draft>) => void;
  readonly onFile: (file: File) => void;
}

/** The designs that a new message starts from. */
export function Gallery({ catalog, format, onChoose, onFile }: GalleryProps): VNode {
  const [, setDrawn] = useState(0);
  const examples = catalog?.examples ?? [];
  const designs = useMemo(() => catalog ? designsOf(catalog) : [], [catalog]);
  const keyOf = (design: Design): string => design.title + describeFormat(format ?? design.format);
  useEffect(() => {
    let isWanted = true;
    // One at a time, so that the preview of the design that is chosen waits behind one at most.
    void (async () => {
      for (const design of designs) {
        if (!isWanted || thumbnails.get(keyOf(design))) continue;
        const text = printMessage(design.sample ?? design.message);
        const { pages } = await requestPreview(text, format ?? design.format);
        thumbnails.set(keyOf(design), pages[0]);
        setDrawn((count) => count + 1);
      }
    })();
    return () => void (isWanted = false);
  }, [catalog, format && describeFormat(format)]);
  return (
    <section class="gallery">
      <h3>Choose a design</h3>
      <ul aria-busy={!catalog || designs.some((design) => !thumbnails.has(keyOf(design)))}>
        {designs.map((design) => (
          <li key={design.title}>
            <button
              type="button"
              onClick={() =>
                onChoose({
                  text: printMessage(design.message),
                  format: design.format,
                  labels: design.labels,
                })}
            >
              <Screen picture={thumbnails.get(keyOf(design))} alt="" absence="" />
              {design.title}
            </button>
          </li>
        ))}
      </ul>
      <div class="actions">
        <Select
          label="Or start from an example"
          value=""
          options={[["", "Examples…"], ...examples.map(({ title }) => [title, title] as const)]}
          onChange={(chosen) => {
            const { text, format } = examples.find(({ title }) => title === chosen) ?? {};
            onChoose({ text, format });
          }}
        />
        <FileButton onFile={onFile}>Open a file…</FileButton>
        <Button onClick={() => onChoose({ text: "", view: "json" })}>Write text or JSON</Button>
      </div>
    </section>
  );
}

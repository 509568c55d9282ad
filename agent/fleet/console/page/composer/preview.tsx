// The preview, which the server draws with the signs' own renderer.
import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Finding, Format, PictureLink, Preview, SignView } from "../../protocol.ts";
import { post } from "../api.ts";
import type { Loaded } from "../ui/hooks.ts";
import { Button } from "../ui/parts.tsx";
import { Screen } from "../ui/screen.tsx";
import { describeFormat } from "../words.ts";

const MOST_FORMATS_CHECKED = 6;

/** Lists the formats that some signs have, the commonest first. */
export function formatsOf(signs: readonly SignView[]): Format[] {
  const formats = signs.flatMap(({ status }) => status?.format ?? []);
  return [...Map.groupBy(formats, describeFormat).values()]
    .sort((a, b) => b.length - a.length).map(([format]) => format!);
}

/** Draws a payload. `sign` is whose name and time zone a template gets. It never rejects. */
export function requestPreview(text: string, format: Format, sign?: string): Promise<Preview> {
  return post<Preview>("preview", { ...format, inks: format.inks?.join(), sign }, text)
    .catch(({ message }: Error) => ({ pages: [], errors: [{ path: "", message }], warnings: [] }));
}

/** Draws in one format, and warns of what would be cut short or refused in the others. */
export async function previewFor(
  text: string,
  format: Format,
  others: readonly Format[],
  sign: string | undefined,
): Promise<Preview> {
  const preview = await requestPreview(text, format, sign);
  const known = new Set(preview.warnings.map(({ message }) => message));
  const warnings: Finding[] = [...preview.warnings];
  for (const other of preview.pages.length > 0 ? others.slice(0, MOST_FORMATS_CHECKED) : []) {
    const name = describeFormat(other);
    if (name === describeFormat(format)) continue;
    const { errors: [error], warnings: all } = await requestPreview(text, other, sign);
    const first = error ?? all.find(({ message }) => !known.has(message));
    const message = `${error ? "Refused on" : "On"} ${name}: ${first?.message}`;
    if (first) warnings.push({ ...first, message });
  }
  return { ...preview, warnings };
}

interface PreviewProps {
  readonly preview: Loaded<Preview>;
  readonly absence: string;
}

/** While the message has errors, the last good picture stays, faded. */
export function PreviewPages({ preview: { value, isBusy }, absence }: PreviewProps): VNode {
  const [turned, setTurned] = useState(0);
  const lastGood = useRef<readonly PictureLink[]>([]);
  const isWrong = (value?.errors.length ?? 0) > 0;
  if (!isWrong) lastGood.current = value?.pages ?? [];
  const pages = lastGood.current;
  const page = (turned % pages.length + pages.length) % pages.length;
  return (
    <>
      <div id="preview" class={isWrong ? "stale" : ""} aria-busy={isBusy}>
        <Screen
          picture={pages[page]}
          alt="The message as the sign will draw it"
          absence={isWrong ? "This message cannot be drawn" : isBusy ? "Drawing…" : absence}
        />
      </div>
      {pages.length > 1 && (
        <div class="pager">
          <Button onClick={() => setTurned(page - 1)}>Previous</Button>
          <span role="status">Page {page + 1} of {pages.length}</span>
          <Button onClick={() => setTurned(page + 1)}>Next</Button>
        </div>
      )}
    </>
  );
}

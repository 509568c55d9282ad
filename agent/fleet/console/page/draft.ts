import { sniffFormat } from "../../../../schemas/image_format.ts";
import { decodeText, looksBinary } from "../../../../schemas/text_encoding.ts";
import type { Catalog, Finding, Format, Preview, Tone } from "../protocol.ts";
import { byId, element, onButton, setChildren } from "./dom.ts";
import { Editor } from "./editor.ts";

/** A larger file is sent as it is: no one edits that in a text area. */
const LARGEST_EDITED_BYTES = 500_000;
const OWN_TEXT = "";

/** The message being written: typed, taken from an example, or a file. */
export class Draft {
  readonly #editor: Editor;
  readonly #menu = byId<HTMLSelectElement>("examples");
  readonly #onChange: (madeFor?: Format) => void;
  #examples: Catalog["examples"] = [];
  #findings: readonly (Finding & { tone: Tone })[] = [];
  /** What the user wrote, kept while they look through the examples. */
  #ownText = "";
  #file: File | undefined;

  constructor(onChange: (madeFor?: Format) => void) {
    this.#onChange = onChange;
    this.#editor = new Editor(() => {
      this.#ownText = this.#editor.text;
      this.#menu.value = OWN_TEXT;
      this.#labelOwnText();
      onChange();
    });
    this.#menu.addEventListener("change", () => this.#take(this.#menu.value));
    const picker = byId<HTMLInputElement>("file");
    byId("open-file").addEventListener("click", () => picker.click());
    picker.addEventListener("change", async () => {
      if (picker.files?.[0]) await this.#open(picker.files[0]);
      picker.value = "";
    });
    byId("detach").addEventListener("click", () => {
      this.#take(OWN_TEXT);
      this.focus();
    });
    onButton(byId("findings"), (index) => this.#editor.focus(this.#findings[Number(index)]?.span));
    this.offer([]);
  }

  /** What would be published; undefined while there is nothing. */
  get payload(): Blob | string | undefined {
    return this.#file ?? (this.#editor.text.trim() === "" ? undefined : this.#editor.text);
  }

  offer(examples: Catalog["examples"]): void {
    this.#examples = examples;
    const options = examples.map(({ title }, index) =>
      element("option", { value: String(index) }, title)
    );
    this.#menu.replaceChildren(
      element("option", { value: OWN_TEXT }),
      element("optgroup", { label: "Examples" }, ...options),
    );
    this.#labelOwnText();
  }

  /** Marks each problem in the text, and lists them under it. */
  showFindings({ errors, warnings }: Pick<Preview, "errors" | "warnings">): void {
    this.#findings = [
      ...errors.map((error) => ({ ...error, tone: "bad" as const })),
      ...warnings.map((warning) => ({ ...warning, tone: "warn" as const })),
    ].map((finding) => this.#file ? { ...finding, span: undefined } : finding)
      .sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
    this.#editor.mark(this.#findings.flatMap(({ span, tone }) => span ? { ...span, tone } : []));
    const items = this.#findings.map(({ path, message, span, tone }, index) => {
      const line = span && `Line ${this.#editor.lineAt(span.start)}`;
      const title = [line, path].filter(Boolean).join(" · ");
      const attributes = { class: "notice", "data-tone": tone, ...span && { value: `${index}` } };
      const heading = title && element("strong", {}, title);
      return element("li", {}, element(span ? "button" : "div", attributes, heading, message));
    });
    setChildren(byId("findings"), items);
  }

  /** Puts the cursor in the text: at the first error, if there is one. */
  focus(): void {
    if (this.#file) byId("detach").focus();
    else this.#editor.focus(this.#findings.find(({ tone }) => tone === "bad")?.span);
  }

  async #open(file: File): Promise<void> {
    const isSmall = file.size <= LARGEST_EDITED_BYTES;
    const bytes = new Uint8Array(isSmall ? await file.arrayBuffer() : []);
    const text = decodeText(bytes);
    const isText = isSmall && !sniffFormat(bytes) && !looksBinary(text);
    if (isText) this.#ownText = text;
    this.#take(OWN_TEXT, isText ? undefined : file);
  }

  #take(choice: string, file?: File): void {
    const example = choice === OWN_TEXT ? undefined : this.#examples[Number(choice)];
    this.#menu.value = choice;
    this.#file = file;
    byId("editor").hidden = file !== undefined;
    byId("attachment").hidden = file === undefined;
    byId("attachment-name").textContent = file?.name ?? "";
    this.#editor.text = example?.text ?? this.#ownText;
    this.#labelOwnText();
    this.#onChange(example?.format);
  }

  #labelOwnText(): void {
    this.#menu.options[0]!.text = this.#ownText === "" ? "Examples" : "Your draft";
  }
}

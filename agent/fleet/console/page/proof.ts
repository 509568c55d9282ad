import type { Finding, Format, PictureLink, Preview } from "../protocol.ts";
import { post } from "./api.ts";
import { byId, element, setChildren, setText } from "./dom.ts";
import type { Draft } from "./draft.ts";
import { showScreen } from "./screen.ts";
import { describeFormat } from "./words.ts";

const TYPING_PAUSE_MS = 200;
const MOST_FORMATS_CHECKED = 6;
const NOTHING: Preview = { pages: [], errors: [], warnings: [] };

/** The composer's preview, which the server draws with the signs' own renderer. */
export class Proof {
  readonly #stage = byId("preview");
  readonly #menu = byId<HTMLSelectElement>("format");
  readonly #draft: Draft;
  #formats = new Map<string, Format>();
  /** The names of the formats that the recipients have. */
  #inUse: readonly string[] = [];
  #pages: readonly PictureLink[] = [];
  #page = 0;
  /** Counts changes, so that the answer to an earlier text is never laid over a later one. */
  #version = 0;
  #drawing: Promise<unknown> = Promise.resolve();
  #pause: ReturnType<typeof setTimeout> | undefined;

  constructor(draft: Draft) {
    this.#draft = draft;
    this.#menu.addEventListener("change", () => this.draw());
    byId("page-back").addEventListener("click", () => this.#turn(-1));
    byId("page-on").addEventListener("click", () => this.#turn(1));
    this.#show(NOTHING);
  }

  /** Offers the recipients' formats, the commonest first, or the `spare` ones if there are none. */
  offer(ofRecipients: readonly Format[], spare: readonly Format[]): void {
    const chosen = this.#menu.value;
    const kinds = [...Map.groupBy(ofRecipients.length > 0 ? ofRecipients : spare, describeFormat)]
      .sort(([, a], [, b]) => b.length - a.length);
    this.#formats = new Map(kinds.map(([name, [format]]) => [name, format!]));
    const names = [...this.#formats.keys()];
    const inUse = ofRecipients.length > 0 ? names.slice(0, MOST_FORMATS_CHECKED).sort() : [];
    const areOthersNew = inUse.join() !== this.#inUse.join();
    this.#inUse = inUse;
    setChildren(this.#menu, names.map((name) => element("option", {}, name)));
    if (this.#formats.has(chosen) && this.#menu.value !== chosen) this.#menu.value = chosen;
    if (!this.#formats.has(chosen) || areOthersNew) this.drawSoon();
  }

  /** Draws once the typing pauses: in `format`, if that is on offer. */
  drawSoon(format?: Format): void {
    const name = format && describeFormat(format);
    if (name && this.#formats.has(name)) this.#menu.value = name;
    this.#version++;
    this.#stage.ariaBusy = "true";
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => this.draw(), TYPING_PAUSE_MS);
  }

  /** Resolves to whether a sign can show the draft, or to undefined if a later change came first. */
  draw(): Promise<boolean | undefined> {
    clearTimeout(this.#pause);
    const version = ++this.#version;
    const drawing = this.#drawing.then(async () => {
      if (version !== this.#version) return undefined;
      const preview = await this.#request(this.#menu.value);
      if (version !== this.#version) return undefined;
      this.#show(preview);
      if (preview.pages.length > 0) await this.#checkOthers(preview, version);
      if (version !== this.#version) return undefined;
      this.#stage.ariaBusy = "false";
      return preview.pages.length > 0;
    });
    return this.#drawing = drawing;
  }

  /** What suits the size in view may be cut short, or refused, on another sign of the group. */
  async #checkOthers({ warnings }: Preview, version: number): Promise<void> {
    const known = new Set(warnings.map(({ message }) => message));
    const others: Finding[] = [];
    for (const name of this.#inUse.filter((name) => name !== this.#menu.value)) {
      const other = await this.#request(name);
      if (version !== this.#version) return;
      const first = other.errors[0] ?? other.warnings.find(({ message }) => !known.has(message));
      const verdict = other.errors.length > 0 ? "Refused on" : "On";
      if (first) others.push({ ...first, message: `${verdict} ${name}: ${first.message}` });
    }
    this.#draft.showFindings({ errors: [], warnings: [...warnings, ...others] });
  }

  async #request(formatName: string): Promise<Preview> {
    const { payload } = this.#draft;
    const format = this.#formats.get(formatName);
    if (payload === undefined || !format) return NOTHING;
    return await post<Preview>("preview", { ...format, inks: format.inks?.join() }, payload)
      .catch(({ message }: Error) => ({ ...NOTHING, errors: [{ path: "", message }] }));
  }

  /** While the text has errors, the last good picture stays, faded. */
  #show(preview: Preview): void {
    const isWrong = preview.errors.length > 0;
    this.#draft.showFindings(preview);
    this.#stage.classList.toggle("stale", isWrong);
    if (!isWrong) this.#pages = preview.pages;
    if (this.#page >= this.#pages.length) this.#page = 0;
    this.#turn(0);
  }

  #turn(step: number): void {
    const count = this.#pages.length;
    this.#page = count === 0 ? 0 : (this.#page + step + count) % count;
    const picture = this.#pages[this.#page];
    const absence = this.#stage.classList.contains("stale")
      ? "This message cannot be drawn"
      : "Your message appears here as the sign will draw it";
    showScreen(this.#stage, picture, picture ? "The message as the sign will draw it" : absence);
    byId("pager").hidden = count < 2;
    setText(byId("page-number"), `Page ${this.#page + 1} of ${count}`);
  }
}

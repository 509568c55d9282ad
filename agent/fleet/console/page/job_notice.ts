import type { JobView } from "../protocol.ts";
import { element, notice, setChildren } from "./dom.ts";
import type { Model } from "./model.ts";

const SUCCESS_MS = 8000;
/** How a job ends if the feed stops telling of it, as when the console is restarted. */
const FORGOTTEN = {
  isFinished: true,
  tone: "warn",
  summary: "The console has lost track of this",
} as const;

interface Followed {
  readonly title: string;
  job: JobView;
  /** The connection in which the console took the job on. A later one starts with all it knows. */
  connection?: number;
}

/** A place on the page that tells how the latest thing asked for there is getting on. */
export class JobNotice {
  readonly #place: HTMLElement;
  readonly #model: Model;
  #current: Followed | undefined;
  #fading: ReturnType<typeof setTimeout> | undefined;

  constructor(place: HTMLElement, model: Model) {
    this.#place = place;
    this.#model = model;
    model.onChange(() => this.#show());
    place.addEventListener("click", ({ target }) => {
      if ((target as Element).closest(".close")) this.dismiss();
    });
  }

  /** Follows the job that a request starts, or shows why it did not start. */
  async follow(title: string, started: Promise<JobView>): Promise<void> {
    this.dismiss();
    const job: JobView = {
      id: "",
      isFinished: false,
      tone: "quiet",
      summary: "Sending",
      notes: [],
    };
    const current: Followed = this.#current = { title, job };
    this.#show();
    this.#place.scrollIntoView({ block: "nearest" });
    current.job = await started.catch((error: Error) => (
      { ...job, isFinished: true, tone: "bad", summary: error.message }
    ));
    current.connection = this.#model.connections;
    this.#show();
  }

  dismiss(): void {
    clearTimeout(this.#fading);
    this.#current = this.#fading = undefined;
    this.#place.replaceChildren();
  }

  #show(): void {
    if (!this.#current) return;
    const { title, job, connection = Infinity } = this.#current;
    const isForgotten = !job.isFinished && connection < this.#model.connections;
    this.#current.job = this.#model.jobs.get(job.id) ??
      (isForgotten ? { ...job, ...FORGOTTEN } : job);
    const { isFinished, tone, summary, notes } = this.#current.job;
    const items = notes.map(({ signs, text }) => element("li", {}, element("b", {}, signs), text));
    const box = notice(tone, title, summary, items.length > 0 && element("ul", {}, ...items));
    box.toggleAttribute("data-busy", !isFinished);
    box.append(element("button", { class: "close", "aria-label": "Dismiss" }));
    setChildren(this.#place, [box]);
    if (isFinished && tone === "good" && notes.length === 0) {
      this.#fading ??= setTimeout(() => this.dismiss(), SUCCESS_MS);
    }
  }
}

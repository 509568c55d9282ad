// The message being written, kept through a reload.
import type { Target } from "../../../../../schemas/topics.ts";
import type { Format, Place } from "../../protocol.ts";

const OPEN_KEY = "placard-composer";

/** What the composer is opened for: a new message, perhaps for a target, or a slot's message. */
export interface Opening {
  readonly target?: Target | undefined;
  readonly edit?: Place | undefined;
}

/** Which part of a picture shows. `x` and `y` go from 0 to 1 over the room that there is to move. */
export interface Crop {
  readonly source: string;
  readonly zoom: number;
  readonly x: number;
  readonly y: number;
}

export interface Draft {
  /** The payload: JSON or plain text. Absent until a design is chosen. */
  readonly text?: string | undefined;
  readonly view: "form" | "json";
  /** The size and the words for fields that its design came with. */
  readonly format?: Format | undefined;
  readonly labels?: Readonly<Record<string, string>> | undefined;
  readonly target?: Target | undefined;
  /** The slot as typed. Without one, it is chosen for the message. */
  readonly slot?: string | undefined;
  /** The message that is being edited, as it was when it was loaded. */
  readonly base?: { readonly place: Place; readonly version: string; readonly text: string };
  /** The whole pictures that the message's were cut from, by their paths. */
  readonly crops?: Readonly<Record<string, Crop>> | undefined;
  readonly isScheduled?: boolean | undefined;
  readonly isOnTop?: boolean | undefined;
  /** Whether a message that is given times takes the place of the one that always held. */
  readonly replacesBase?: boolean | undefined;
}

// A draft may hold a calendar's address, so it goes when the tab does.
function read<T>(key: string): T | undefined {
  return JSON.parse(sessionStorage.getItem(key) ?? "null") ?? undefined;
}

function write(key: string, value: unknown): boolean {
  sessionStorage.removeItem(key);
  try {
    if (value !== undefined) sessionStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

function keyOf({ edit }: Opening): string {
  return `placard-draft:${edit ? [edit.scope, edit.name, edit.slot].join("/") : "new"}`;
}

export function loadDraft(opening: Opening): Draft | undefined {
  return read(keyOf(opening));
}

/** Keeps a draft, or forgets it. Returns false if it is too large to keep. */
export function saveDraft(opening: Opening, draft: Draft | undefined): boolean {
  const isWorthKeeping = draft?.text !== undefined && draft.text !== draft.base?.text;
  return write(keyOf(opening), isWorthKeeping ? draft : undefined) ||
    write(keyOf(opening), { ...draft, crops: undefined });
}

/** Returns what the composer was open for when the page was last left. */
export function lastOpening(): Opening | undefined {
  return read(OPEN_KEY);
}

export function rememberOpening(opening: Opening | undefined): void {
  write(OPEN_KEY, opening && { edit: opening.edit });
}

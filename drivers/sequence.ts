const PLANE_NAMES = ["picture", "previous", "accent", "blank", "inks"] as const;

/**
 * What a RAM write holds. At one bit a pixel: `picture` and `previous` have 0 for black, `accent`
 * has 1 for the third ink, and `blank` is all 0. `inks` has each pixel's code.
 */
export type PlaneName = typeof PLANE_NAMES[number];

/** A RAM write. */
export interface Load {
  readonly do: "load";
  readonly command: number;
  readonly plane: PlaneName;
  readonly isInverted: boolean;
  /** The one row to send, instead of all. */
  readonly row: number | undefined;
}

/** One thing to do to a controller. */
export type Step =
  | { readonly do: "send" | "run"; readonly command: number; readonly data: Uint8Array }
  | Load
  | { readonly do: "pause"; readonly ms: number }
  | { readonly do: "wait" }
  | { readonly do: "drive"; readonly data: Uint8Array };

/**
 * Steps in order, as words in text or in lists that may nest. Text costs nothing until it is used.
 *
 * | Word                       | Does                                                     |
 * | -------------------------- | -------------------------------------------------------- |
 * | `4e`, `4e:0001`            | Sends a command and its data, in hexadecimal             |
 * | `12!`, `46:f7!`            | The same, then sees BUSY go active, and waits for idle   |
 * | `24<picture`, `13<~accent` | Sends a plane, or its inverse; `[7]` after it, one row   |
 * | `refresh`, `refresh:00`    | Sends the family's refresh command, and waits for the ink |
 * | `wait`                     | Waits for BUSY to be idle                                |
 * | `20ms`                     | Pauses                                                   |
 */
export type Sequence = string | readonly Sequence[];

const SEND = /^([0-9a-f]{2}|refresh)(?::((?:[0-9a-f]{2})+))?(!)?$/;
const LOAD = /^([0-9a-f]{2})<(~)?([a-z]+)(?:\[(\d+)\])?$/;
const PAUSE = /^(\d+)ms$/;

const parsed = new Map<string, readonly Step[]>();

/** The steps of a sequence. Throws on a word that is none. */
export function stepsOf(sequence: Sequence): readonly Step[] {
  if (typeof sequence !== "string") return sequence.flatMap(stepsOf);
  let steps = parsed.get(sequence);
  if (!steps) parsed.set(sequence, steps = (sequence.match(/\S+/g) ?? []).map(parseWord));
  return steps;
}

/** The commands that a sequence sends, but for the refresh. */
export function commandsOf(sequence: Sequence): number[] {
  return stepsOf(sequence).flatMap((step) => "command" in step ? [step.command] : []);
}

/** A command with data too long for one line, such as a waveform table. */
export function table(command: string, hex: string): string {
  return `${command}:${hex.replace(/\s/g, "")}`;
}

function parseWord(word: string): Step {
  if (word === "wait") return { do: "wait" };
  const [, ms] = PAUSE.exec(word) ?? [];
  if (ms) return { do: "pause", ms: Number(ms) };
  const [, name, hex = "", works] = SEND.exec(word) ?? [];
  const data = Uint8Array.fromHex(hex);
  if (name === "refresh") return { do: "drive", data };
  if (name) return { do: works ? "run" : "send", command: parseInt(name, 16), data };
  const [, command, inverse, planeName, row] = LOAD.exec(word) ?? [];
  const plane = PLANE_NAMES.find((known) => known === planeName);
  if (!command || !plane) throw new SyntaxError(`Cannot read the step "${word}"`);
  return {
    do: "load",
    command: parseInt(command, 16),
    plane,
    isInverted: inverse !== undefined,
    row: row === undefined ? undefined : Number(row),
  };
}

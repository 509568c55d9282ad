/** A command with its data, and what follows it before the next one. */
interface Sent {
  readonly command: string;
  data: string;
  pauseMs: number;
  waits: boolean;
}

interface Traffic {
  readonly resetLowMs: number[];
  /** The pauses from the end of the last reset to the first command. */
  recoveryMs: number;
  readonly sent: Sent[];
}

const LONGEST_SHOWN = 24;

/** Which commands matter to a comparison. */
export interface Commands {
  readonly refresh: string;
  readonly sleep: string;
  /** What we may send before the refresh beyond the maker's commands, as `xx` or `xx:data`. */
  readonly mayAdd: readonly string[];
}

/**
 * Says how our traffic departs from a maker's. Each of the maker's commands must come in order,
 * with the same data, a wait if the maker waits, and at least the maker's pauses. Before the
 * refresh we may add nothing, so the registers and planes are then the same.
 */
export function trafficDifferences(ourText: string, makersText: string, rules: Commands): string[] {
  const [ours, makers] = [parse(ourText), parse(makersText)];
  const found: string[] = [];
  if (ours.resetLowMs.length < makers.resetLowMs.length) found.push("fewer reset pulses");
  if (ours.recoveryMs < makers.recoveryMs) found.push("a shorter pause after the reset");

  const refreshAt = ours.sent.findLastIndex(({ command }) => command === rules.refresh);
  const unmatched = new Set(ours.sent.slice(0, refreshAt + 1));
  for (const [theirs, own] of align(makers.sent, ours.sent)) {
    if (!own) {
      found.push(`leaves out ${show(theirs)}`);
      continue;
    }
    unmatched.delete(own);
    // Nothing follows deep sleep but the supply going off.
    if (theirs.command === rules.sleep && own === ours.sent.at(-1)) continue;
    if (own.pauseMs < theirs.pauseMs) found.push(`a shorter pause after ${show(theirs)}`);
    if (theirs.waits && !own.waits) found.push(`no wait after ${show(theirs)}`);
  }
  for (const own of unmatched) {
    const words = [own.command, `${own.command}:${own.data}`];
    if (!words.some((word) => rules.mayAdd.includes(word))) found.push(`adds ${show(own)}`);
  }
  return [...new Set(found)];
}

/** Each command of some traffic, as `xx:data`. */
export function commandWords(text: string): string[] {
  return parse(text).sent.map(({ command, data }) => `${command}:${data}`);
}

/** How long RST is low in each pulse. */
export function resetPulses(text: string): number[] {
  return parse(text).resetLowMs;
}

function show({ command, data }: Sent): string {
  if (data.length > LONGEST_SHOWN) return `${command} (${data.length / 2} bytes)`;
  return data ? `${command}:${data}` : command;
}

/** Pairs each of the maker's commands with ours, by their longest common subsequence. */
function align(makers: Sent[], ours: Sent[]): [Sent, Sent | undefined][] {
  const isSame = (m: number, o: number): boolean =>
    makers[m]!.command === ours[o]!.command && makers[m]!.data === ours[o]!.data;
  const longest = Array.from({ length: makers.length + 1 }, () => new Uint16Array(ours.length + 1));
  for (let m = makers.length - 1; m >= 0; m--) {
    for (let o = ours.length - 1; o >= 0; o--) {
      longest[m]![o] = isSame(m, o)
        ? longest[m + 1]![o + 1]! + 1
        : Math.max(longest[m + 1]![o]!, longest[m]![o + 1]!);
    }
  }
  let o = 0;
  return makers.map((theirs, m) => {
    while (o < ours.length && !isSame(m, o) && longest[m]![o + 1]! > longest[m + 1]![o]!) o++;
    return [theirs, o < ours.length && isSame(m, o) ? ours[o++] : undefined];
  });
}

function parse(text: string): Traffic {
  const traffic: Traffic = { resetLowMs: [], recoveryMs: 0, sent: [] };
  let lowMs: number | undefined;
  for (const line of text.split("\n")) {
    const [event, value = ""] = line.split(" ");
    const last = traffic.sent.at(-1);
    if (event === "C") traffic.sent.push({ command: value, data: "", pauseMs: 0, waits: false });
    else if (event === "D") last!.data += value;
    else if (event === "WAIT" && last) last.waits = true;
    else if (event === "RST" && value === "0") lowMs = 0;
    else if (event === "RST" && lowMs !== undefined) {
      traffic.resetLowMs.push(lowMs);
      traffic.recoveryMs = 0;
      lowMs = undefined;
    } else if (event === "DELAY") {
      if (lowMs !== undefined) lowMs += Number(value);
      else if (last) last.pauseMs += Number(value);
      else if (traffic.resetLowMs.length > 0) traffic.recoveryMs += Number(value);
    }
  }
  return traffic;
}

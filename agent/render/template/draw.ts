import { createHash } from "node:crypto";
import type { Size } from "../../../drivers/frame.ts";
import { sourcesOf } from "../../../schemas/data.ts";
import { type Message, pagesOf } from "../../../schemas/message.ts";
import {
  describeProblem,
  joinPath,
  messageOf,
  type Problem,
  Rejection,
} from "../../../schemas/problem.ts";
import { MINUTE } from "../../../schemas/time.ts";
import type { Data } from "../data/data.ts";
import { cachedDigests, readCopy } from "../data/read.ts";
import { encodePng } from "../png.ts";
import { Compiler, type Part } from "./compile.ts";
import { type FilledNode, Filler } from "./fill.ts";
import type { TemplateFacts, TemplateOptions } from "./options.ts";
import { checkOutline, type Draw, FilledPage, isPastLimit } from "./page.ts";
import { Now } from "./time.ts";

/** How many minutes are tried for the next change, so that a sign need not wake at each. */
const MOST_MINUTES_AHEAD = 60;
const LOOK_AHEAD_MS = 100;

/** A template's pages at one moment. */
interface Filling {
  readonly roots: FilledNode[];
  readonly losses: Problem[];
  readonly digest: string;
  /** When an event next starts or ends, and when anything that was read of the time may differ. */
  readonly eventAt: number;
  readonly holdsUntil: number;
  readonly readsMinutes: boolean;
}

/**
 * Fills a template in, and draws its pages. Bad data costs its value or its node, with a warning.
 *
 * @throws {Rejection} for a mistake in the template itself.
 */
export async function drawTemplate(
  message: Message,
  options: TemplateOptions & Size,
  draw: Draw,
): Promise<{ pages: Uint8Array[]; warnings: Problem[]; template: TemplateFacts }> {
  const { now = Date.now(), zone = "UTC", signId = "sign", readSource, lastDigest } = options;
  const { data = {}, locale = "en" } = message;
  const compiler = new Compiler({ locale, zone });
  const parts = pagesOf(message).map(({ content, path }) =>
    compiler.compile(content, path, Object.keys(data))
  );
  const isNew = lastDigest === undefined;
  for (const part of isNew ? parts : []) {
    await checkOutline(new Filler(zone).node(part, undefined), draw);
  }

  const sources = sourcesOf(data);
  const values = new Map<string, Data>();
  const errors: Record<string, string> = {};
  const losses: Problem[] = [];
  for (const source of sources) {
    const path = joinPath("data", source.name);
    try {
      const copy = await readSource?.(source, cachedDigests(source.format, { now, zone }));
      if (!copy) continue;
      const value = await readCopy(copy, source.format, { now, zone });
      values.set(source.name, value);
      losses.push(...value.warnings.map((message) => ({ path, message })));
    } catch (error) {
      errors[source.name] = messageOf(error);
    }
  }
  const constants = Object.fromEntries(
    Object.entries(data).map(([name, { value }]) => [name, value]),
  );
  const sign = Object.freeze({ id: signId, width: options.width, height: options.height });
  const fillAt = (time: number): Filling => fill(parts, { ...constants, sign }, values, time, zone);

  const filling = fillAt(now);
  const digest = hash([filling.digest, losses, errors]);
  const pages: Uint8Array[] = [];
  const warnings: Problem[] = [];
  losses.push(...filling.losses);
  for (const root of digest === lastDigest ? [] : filling.roots) {
    const page = new FilledPage(root);
    const drawn = await page.draw(draw);
    pages.push(encodePng(drawn.frame));
    warnings.push(...drawn.warnings);
    losses.push(...page.losses);
  }
  // With no data from outside, only the template can be to blame.
  if (isNew && values.size === 0 && losses.some(isPastLimit)) {
    const errors = distinct(losses.filter(isPastLimit));
    throw new Rejection(
      errors.map((one) => ({ ...one, message: one.message.replace(/; the \w+ is left out$/, "") })),
    );
  }
  const unread = Object.entries(errors).map(([name, message]) => ({
    path: joinPath("data", name),
    message,
  }));
  const finite = (time: number): number | null => Number.isFinite(time) ? time : null;
  const { changesAt, tickMs } = lookAhead(filling, fillAt);
  return {
    pages,
    warnings: distinct([...unread, ...losses, ...warnings]),
    template: {
      ...{ sources, errors, digest, tickMs, losses: distinct(losses).slice(0, 5) },
      changesAt: finite(changesAt),
      eventAt: finite(filling.eventAt),
    },
  };
}

function fill(
  parts: readonly Part[],
  constants: object,
  values: ReadonlyMap<string, Data>,
  time: number,
  zone: string,
): Filling {
  const now = new Now(time);
  const views = [...values].map(([name, data]) => ({ name, ...data.at(time) }));
  const scope = {
    ...constants,
    ...Object.fromEntries(views.map(({ name, value }) => [name, value])),
    now,
  };
  const filler = new Filler(zone);
  const roots = parts.map((part) => filler.node(part, scope));
  const eventAt = Math.min(...views.map(({ until }) => until));
  const { losses } = filler;
  const holdsUntil = Math.min(eventAt, now.nextStep(zone));
  return {
    roots,
    losses,
    digest: hash([roots, losses]),
    eventAt,
    holdsUntil,
    readsMinutes: now.step === MINUTE,
  };
}

/** Finds when the content next changes with the time alone, and whether it goes on as a clock does. */
function lookAhead(
  first: Filling,
  fillAt: (time: number) => Filling,
): { changesAt: number; tickMs: number | null } {
  const changes: number[] = [];
  const deadline = performance.now() + LOOK_AHEAD_MS;
  let last = first;
  for (let step = 0; step < MOST_MINUTES_AHEAD && last.readsMinutes && changes.length < 3; step++) {
    if (last.holdsUntil >= first.eventAt || (step > 3 && performance.now() > deadline)) break;
    const next = fillAt(last.holdsUntil);
    if (next.digest !== last.digest) changes.push(last.holdsUntil);
    last = next;
  }
  const [changesAt = last.holdsUntil, , third] = changes;
  return { changesAt, tickMs: third === undefined ? null : (third - changesAt) / 2 };
}

function hash(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("base64");
}

/** The items of an `each` tend to share their problem. */
function distinct(problems: readonly Problem[]): Problem[] {
  return [...new Map(problems.map((problem) => [describeProblem(problem), problem])).values()];
}

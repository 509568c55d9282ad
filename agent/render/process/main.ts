// The drawing process: jobs on stdin, replies on stdout. It ends when its stdin does.
import { libc, openFile } from "../../../drivers/linux/libc.ts";
import type { Source } from "../../../schemas/data.ts";
import { parsePayload } from "../../../schemas/payload.ts";
import { idOfPayload } from "../../../schemas/payload_id.ts";
import { messageOf, Rejection } from "../../../schemas/problem.ts";
import { drawMessage } from "../message.ts";
import type { SourceCopy } from "../template/options.ts";
import { encodeMessage, MessageReader } from "./channel.ts";
import type { Fetched, Job, Reply } from "./protocol.ts";

const PR_SET_PDEATHSIG = 1;
const SIGKILL = 9n;

const input = new MessageReader<unknown>(Deno.stdin.readable);

/** Asks Linux to end this process with its parent, and to pick it first when memory runs out. */
function tieToParent(): void {
  const { prctl, write } = Deno.dlopen("libc.so.6", {
    prctl: { parameters: ["i32", "u64"], result: "i32" },
    write: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  }).symbols;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const score = new TextEncoder().encode("1000");
  const fd = openFile("/proc/self/oom_score_adj", "read-write");
  write(fd, score, BigInt(score.length));
  libc().close(fd);
}

function reply(message: Reply): void {
  for (const piece of encodeMessage(message)) {
    for (let sent = 0; sent < piece.length;) sent += Deno.stdout.writeSync(piece.subarray(sent));
  }
}

async function ask(question: Reply): Promise<Fetched> {
  reply(question);
  const fetched = await input.next() as Fetched;
  if (fetched.error !== undefined) throw new Error(fetched.error);
  return fetched;
}

async function fetchImage(url: string): Promise<Uint8Array> {
  return (await ask({ kind: "fetch", url })).image!;
}

async function readSource(
  source: Source,
  cached: readonly string[],
): Promise<SourceCopy | undefined> {
  return (await ask({ kind: "source", source, cached })).copy;
}

async function run(job: Job): Promise<Reply> {
  if ("data" in job) {
    const { checkData } = await import("../data/read.ts");
    return { kind: "checked", data: await checkData(job.data, job.format, job) };
  }
  const { payload, format, canFetch, hasSources } = job;
  if (!format) return { kind: "id", id: idOfPayload(payload) };
  const message = parsePayload(payload);
  // Only an image file is still needed as bytes, and a decoder may want the room.
  if ((message.content as { data?: unknown })?.data !== payload) {
    (payload.buffer as ArrayBuffer).transfer(0);
  }
  const drawing = await drawMessage(message, {
    ...format,
    ...canFetch && { fetchImage },
    ...hasSources && { readSource },
  });
  const { id, priority, refresh, from, until, during, pages = [] } = message;
  const durations = pages.map((page) => page.for);
  return {
    kind: "drawn",
    message: { id, priority, refresh, from, until, during, durations, ...drawing },
  };
}

function rejectionOf(error: unknown): Reply {
  if (error instanceof Rejection) return { kind: "rejected", errors: error.errors };
  const message = `Cannot draw the message: ${messageOf(error)}`;
  return { kind: "rejected", errors: [{ path: "", message }] };
}

try {
  tieToParent();
} catch {
  // Not Linux.
}
// A Ctrl-C reaches this process too, but its parent decides when it ends.
Deno.addSignalListener("SIGINT", () => {});
reply({ kind: "ready" });
while (true) {
  const job = await input.next().catch(() => Deno.exit()) as Job;
  reply(await run(job).catch(rejectionOf));
}

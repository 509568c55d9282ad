import { formatDuration, MINUTE } from "../../../schemas/time.ts";
import type { Decoded, DecodeJob } from "./decode_worker.ts";

const DECODE_MS = MINUTE;

/**
 * Decodes a HEIC file or a PDF's page. The decoders never pause and never give memory back, so each
 * file gets a thread of its own, which is then ended.
 */
export async function decode(job: DecodeJob, deadlineMs = DECODE_MS): Promise<Decoded> {
  const worker = new Worker(new URL("decode_worker.ts", import.meta.url), { type: "module" });
  const { promise, resolve, reject } = Promise.withResolvers<Decoded>();
  const late = new Error(`it takes more than the limit of ${formatDuration(deadlineMs)}`);
  const timer = setTimeout(() => reject(late), deadlineMs);
  worker.onmessage = ({ data }: MessageEvent<Decoded | string>): void =>
    typeof data === "string" ? reject(new Error(data)) : resolve(data);
  worker.onerror = (event): void => {
    event.preventDefault();
    reject(new Error(event.message));
  };
  try {
    worker.postMessage(job);
    return await promise;
  } finally {
    clearTimeout(timer);
    worker.terminate();
  }
}

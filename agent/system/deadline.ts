import { formatDuration } from "../../schemas/time.ts";

/** Settles as `work` does, or rejects with "Cannot `action`" once `ms` have passed. */
export async function withDeadline<T>(work: Promise<T>, ms: number, action: string): Promise<T> {
  const expiry = Promise.withResolvers<never>();
  const timeout = setTimeout(() => {
    expiry.reject(new Error(`Cannot ${action}: no answer within ${formatDuration(ms)}`));
  }, ms);
  try {
    return await Promise.race([work, expiry.promise]);
  } finally {
    clearTimeout(timeout);
  }
}

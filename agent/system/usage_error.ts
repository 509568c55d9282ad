import { Rejection } from "../../schemas/problem.ts";

/** A wrong command line or configuration, which no retry can fix. The exit code is 2. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

/** Runs a check on what the user typed, so that a rejection counts as wrong usage. */
export function asUsage<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw error instanceof Rejection ? new UsageError(error.message) : error;
  }
}

import { messageOf } from "../../../schemas/problem.ts";

/** What one check found. Only `failed` stops a sign from working. */
export interface Finding {
  readonly check: string;
  readonly state: "ok" | "skipped" | "warning" | "failed";
  readonly detail: string;
  /** What to do about a warning or a failure. `doctor --json` prints it under this name. */
  readonly mend?: string;
}

export function ok(check: string, detail: string): Finding {
  return { check, state: "ok", detail };
}

export function skipped(check: string, detail: string): Finding {
  return { check, state: "skipped", detail };
}

export function warning(check: string, detail: string, fix: string): Finding {
  return { check, state: "warning", detail, mend: fix };
}

export function failed(check: string, detail: string, fix: string): Finding {
  return { check, state: "failed", detail, mend: fix };
}

/** The errors of the drivers and of the bus have their fix after a semicolon, if they know one. */
export function failedOn(check: string, error: unknown, otherwise: string): Finding {
  const [detail = "", ...rest] = messageOf(error).split("; ");
  const fix = rest.join("; ") || otherwise;
  return failed(check, detail, fix.charAt(0).toUpperCase() + fix.slice(1));
}

export function hasFailed({ state }: Finding): boolean {
  return state === "failed";
}

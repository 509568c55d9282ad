import { PanelError } from "../panel_error.ts";
import { Errno, SystemError } from "./libc.ts";

/** What to tell a user about each way in which a device may fail. */
export interface Advice {
  /** The group that owns the device on Raspberry Pi OS. */
  group: string;
  missing?: string;
  otherwise?: string;
}

/** Turns a failed call on a device into an error that says what to check. */
export function explain(cause: unknown, advice: Advice): unknown {
  if (!(cause instanceof SystemError)) return cause;
  const fix = chooseFix(cause, advice);
  return new PanelError(fix ? `${cause.message}; ${fix}` : cause.message, { cause });
}

function chooseFix(error: SystemError, { group, missing, otherwise }: Advice): string | undefined {
  if (error.isDenial) return `add this user to the group "${group}", and log in again`;
  return error.errno === Errno.ENOENT ? missing : otherwise;
}

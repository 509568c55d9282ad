import { check, toCString } from "../../drivers/linux/libc.ts";
import { quote } from "../../schemas/nearest.ts";
import { messageOf } from "../../schemas/problem.ts";
import type { Status } from "../../schemas/reports.ts";
import { type Log, printable } from "../system/log.ts";
import type { Heartbeat } from "./loop.ts";

// Deno's own datagram sockets are unstable, and would need a socket file and permissions for it.
const SYMBOLS = {
  socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
  sendto: { parameters: ["i32", "buffer", "usize", "i32", "buffer", "u32"], result: "isize" },
  close: { parameters: ["i32"], result: "i32" },
} as const;
const AF_UNIX = 1;
const SOCK_DGRAM = 2;
const SOCK_NONBLOCK = 0o4000;
const SOCK_CLOEXEC = 0o2000000;

/** The loop cannot beat while it refreshes or draws, so most of the watchdog's time is for that. */
const BEATS_PER_TIMEOUT = 6;
/** systemd drops a message of more than 4096 bytes. */
const LONGEST_STATUS = 500;

/** The words of a status line that `placard doctor` looks for. */
export const STATUS_WORDS = {
  fault: "Fault: ",
  connected: "Connected to the broker. ",
  disconnected: "Not connected to the broker. ",
} as const;

/** Tells systemd how a sign is doing. Outside a service of `Type=notify` it does nothing. */
export class ServiceManager {
  /** For the panel loop to call, if there is a watchdog. */
  readonly heartbeat: Heartbeat | undefined;
  readonly #socket: string | undefined;
  readonly #log: Log;
  /** Fields go out with the next message if their own could not be sent. */
  #unsent: Record<string, string> = {};
  #line: string | undefined;
  #isStopping = false;
  #isFailing = false;

  constructor(log: Log, env: Readonly<Record<string, string>> = Deno.env.toObject()) {
    this.#log = log;
    this.#socket = env.NOTIFY_SOCKET || undefined;
    const timeoutMs = Number(env.WATCHDOG_USEC) / 1000;
    const isOurs = env.WATCHDOG_PID === undefined || Number(env.WATCHDOG_PID) === Deno.pid;
    this.heartbeat = this.#socket && timeoutMs > 0 && isOurs
      ? { everyMs: timeoutMs / BEATS_PER_TIMEOUT, beat: () => this.#send({ WATCHDOG: "1" }) }
      : undefined;
  }

  ready(): void {
    this.#send({ READY: "1", STATUS: this.#line ?? "Starting" });
  }

  /** Sets the line that `systemctl status` shows. */
  report(status: Status, isConnected: boolean): void {
    const line = statusLine(status, isConnected);
    if (line !== this.#line && !this.#isStopping) this.#send({ STATUS: line });
    this.#line = line;
  }

  stopping(): void {
    this.#isStopping = true;
    this.#send({ STOPPING: "1", STATUS: "Putting the panel to sleep" });
  }

  /** Leaves the reason for an exit where `systemctl status` shows it first. */
  ended(reason: unknown): void {
    this.#send({ STATUS: messageOf(reason) });
  }

  #send(fields: Record<string, string>): void {
    if (this.#socket === undefined) return;
    const lines = Object.entries(Object.assign(this.#unsent, fields))
      .map(([name, value]) => `${name}=${printable(value).slice(0, LONGEST_STATUS)}`);
    try {
      sendDatagram(this.#socket, lines.join("\n"));
      this.#unsent = {};
      this.#isFailing = false;
    } catch (error) {
      if (!this.#isFailing) this.#log.warn(messageOf(error));
      this.#isFailing = true;
    }
  }
}

/** Sums a sign's status up in a line. */
export function statusLine(status: Status, isConnected: boolean): string {
  const screens: Record<string, string> = {
    showing: status.showing ? `Showing ${quote(status.showing.id)}` : "Showing its id",
    blank: "Blank",
    stored: "Stored",
    fault: `${STATUS_WORDS.fault}${status.fault}`,
  };
  const broker = isConnected ? STATUS_WORDS.connected : STATUS_WORDS.disconnected;
  return broker + [screens[status.state], ...status.warnings].join(". ");
}

let libc: Deno.DynamicLibrary<typeof SYMBOLS> | undefined;

function sendDatagram(path: string, text: string): void {
  const { socket, sendto, close } = (libc ??= Deno.dlopen("libc.so.6", SYMBOLS)).symbols;
  // A struct sockaddr_un. An abstract name starts with NUL in place of "@", and does not end in one.
  const name = toCString(path).subarray(0, -1);
  if (path.startsWith("@")) name[0] = 0;
  const address = Uint8Array.of(AF_UNIX, 0, ...name);
  const bytes = new TextEncoder().encode(text);
  const action = "notify systemd";
  const fd = check(action, () => socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  try {
    check(action, () => sendto(fd, bytes, BigInt(bytes.length), 0, address, address.length));
  } finally {
    close(fd);
  }
}

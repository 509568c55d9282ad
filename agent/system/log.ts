export const LOG_LEVELS = ["debug", "info", "warn", "error"] as const;
export type LogLevel = typeof LOG_LEVELS[number];

/** Where the agent tells what it does. */
export type Log = Record<LogLevel, (message: string) => void>;

/** The priorities of syslog, which journald reads from the start of a line. */
const PRIORITIES: Record<LogLevel, number> = { debug: 7, info: 6, warn: 4, error: 3 };

export interface LogOptions {
  readonly level?: LogLevel;
  /** Start each line with its priority, and leave the time to journald. */
  readonly journal?: boolean;
}

/** Returns a log that hands `write` one line an event. */
export function createLog(write: (line: string) => void, options: LogOptions = {}): Log {
  const { level: lowest = "info", journal = false } = options;
  const writer = (level: LogLevel) => (message: string): void => {
    if (PRIORITIES[level] > PRIORITIES[lowest]) return;
    const start = journal ? `<${PRIORITIES[level]}>` : `${new Date().toISOString()} ${level} `;
    write(start + printable(message));
  };
  return {
    debug: writer("debug"),
    info: writer("info"),
    warn: writer("warn"),
    error: writer("error"),
  };
}

/** Escapes control characters, so that a user's text cannot forge a line or steer a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

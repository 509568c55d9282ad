/** A line that is held as an output. */
export interface OutputLine {
  set(high: boolean): void;
  release(): void;
}

/** What an input may be asked for, and not every chip or kernel has. */
export interface InputOptions {
  /** The level that the line takes when nothing drives it. */
  readonly bias: "high" | "low" | undefined;
  /** Whether the kernel queues an event for each edge. */
  readonly edges: boolean;
}

/** A line that is held as an input. */
export interface InputLine {
  /** Readable while edge events are queued. Missing if none were asked for. */
  readonly eventFd: number | undefined;
  /** The size of one event, which begins with its time in nanoseconds. */
  readonly eventBytes: number;
  isHigh(): boolean;
  release(): void;
}

/** An open GPIO chip. Its lines must be released before it is closed. */
export interface GpioChip {
  readonly path: string;
  readonly label: string;
  readonly lineCount: number;
  /** The consumer label of a line in use, which may be empty; `undefined` for a free line. */
  holderOf(line: number): string | undefined;
  requestOutput(line: number, high: boolean, consumer: string): OutputLine;
  requestInput(line: number, options: InputOptions, consumer: string): InputLine;
  close(): void;
}

/** libgpiod, of either major version. Failed calls throw a `SystemError`. */
export interface Gpiod {
  /** Such as "1.6.3". */
  readonly version: string;
  openChip(path: string): GpioChip;
}

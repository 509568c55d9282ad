import { check, kernelTime, libc } from "./libc.ts";

const POLLIN = 1;
/** Bounds how long a lost edge can delay a wait, and how long a wait can outlive `stop`. */
const LONGEST_POLL_MS = 5000;
/** How many edges the kernel queues for a line. */
const QUEUE_LENGTH = 16;

/** Waits on the BUSY line. */
export interface BusyLine {
  /** Forgets what the line has done so far. */
  forget(): void;
  /** Whether it has been at a level since {@linkcode forget}. Waits for that. */
  wasAt(high: boolean, timeoutMs: number, mayBeBrief?: boolean): Promise<boolean>;
  /** Whether it is at a level. Waits for that. */
  isAt(high: boolean, timeoutMs: number): Promise<boolean>;
  /** Makes any wait fail before it touches the line again. */
  stop(): void;
}

/** A BUSY line whose edges the kernel queues, so that even the briefest pulse is seen. */
export class QueuedBusyLine implements BusyLine {
  readonly #eventFd: number;
  readonly #eventBytes: number;
  readonly #isHigh: () => boolean;
  readonly #events: DataView<ArrayBuffer>;
  #forgottenAt = 0n;
  #lastEdgeAt = 0n;
  #isStopped = false;

  constructor(eventFd: number, eventBytes: number, isHigh: () => boolean) {
    this.#eventFd = eventFd;
    this.#eventBytes = eventBytes;
    this.#isHigh = isHigh;
    this.#events = new DataView(new ArrayBuffer(QUEUE_LENGTH * eventBytes));
  }

  // It goes by the edges' times, because the kernel may queue the edge that ended the last work
  // only after the next command, where it would pass for the answer.
  forget(): void {
    // A full queue would drop the edge that matters.
    this.#takeEvents();
    this.#forgottenAt = kernelTime();
  }

  // Any edge proves that the line has been at both levels.
  wasAt(high: boolean, timeoutMs: number): Promise<boolean> {
    const isMet = (): boolean => this.#lastEdgeAt > this.#forgottenAt || this.#isHigh() === high;
    return this.#waitFor(isMet, timeoutMs);
  }

  isAt(high: boolean, timeoutMs: number): Promise<boolean> {
    return this.#waitFor(() => this.#isHigh() === high, timeoutMs);
  }

  stop(): void {
    this.#isStopped = true;
  }

  async #waitFor(isMet: () => boolean, timeoutMs: number): Promise<boolean> {
    const deadline = performance.now() + timeoutMs;
    while (!this.#isStopped) {
      // The time is taken first, so that a process that was held up looks once more.
      const remainingMs = Math.ceil(deadline - performance.now());
      this.#takeEvents();
      if (isMet()) return true;
      if (remainingMs <= 0) return false;
      // This call's errno is on another thread. After a signal the loop just goes round, and a
      // lasting error shows in the next synchronous poll.
      await libc().pollOffThread(this.#pollFd(), 1n, Math.min(remainingMs, LONGEST_POLL_MS));
    }
    throw new Error("The port was closed during a wait for BUSY");
  }

  /** A struct pollfd: the descriptor, then the events wanted in the low half of a word. */
  #pollFd(): Int32Array<ArrayBuffer> {
    return Int32Array.of(this.#eventFd, POLLIN);
  }

  // One read empties the queue. It is not repeated, so a chattering line cannot hold the loop.
  #takeEvents(): void {
    const { poll, read } = libc();
    if (check("poll BUSY", () => poll(this.#pollFd(), 1n, 0)) === 0) return;
    const room = BigInt(this.#events.byteLength);
    const length = check("read BUSY's edges", () => read(this.#eventFd, this.#events, room));
    this.#lastEdgeAt = this.#events.getBigUint64(Number(length) - this.#eventBytes, true);
  }
}

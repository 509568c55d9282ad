import type { Model } from "./models.ts";
import { fillWithNoise } from "../noise.ts";

const X_UP = 0b001;
const Y_UP = 0b010;
const Y_FIRST = 0b100;

/** One direction of the address counter. X is in bytes. */
export class Axis {
  start = 0;
  end: number;
  at = 0;

  constructor(size: number) {
    this.end = size - 1;
  }

  /** Moves on by one. Returns whether it passed the window's end and went back to its start. */
  advance(isUp: boolean): boolean {
    const wraps = this.at === this.end;
    this.at = wraps ? this.start : this.at + (isUp ? 1 : -1);
    return wraps;
  }
}

/** A controller's two RAM banks and their address counter. */
export class Ram {
  banks: [Uint8Array, Uint8Array];
  entryMode = X_UP | Y_UP;
  x: Axis;
  y: Axis;
  readonly #model: Model;

  constructor(model: Model) {
    const size = model.ramRowBytes * model.ramRows;
    this.#model = model;
    this.banks = [new Uint8Array(size), new Uint8Array(size)];
    this.x = new Axis(model.ramRowBytes);
    this.y = new Axis(model.ramRows);
    this.lose();
  }

  /** Puts the addressing back to its defaults. The contents stay. */
  resetAddressing(): void {
    this.entryMode = X_UP | Y_UP;
    this.x = new Axis(this.#model.ramRowBytes);
    this.y = new Axis(this.#model.ramRows);
  }

  /** Leaves the contents undefined. */
  lose(): void {
    this.banks.forEach(fillWithNoise);
  }

  /** Writes at the counter. Returns false if any byte fell outside the RAM. */
  write(bank: 0 | 1, bytes: Uint8Array): boolean {
    const { x, y } = this;
    const { ramRowBytes, ramRows } = this.#model;
    const isPlainRow = (this.entryMode & (X_UP | Y_FIRST)) === X_UP && x.end < ramRowBytes;
    let fits = true;
    for (let next = 0; next < bytes.length;) {
      // The rest of a row is copied at once, which keeps a simulated year quick.
      const count = isPlainRow && x.at <= x.end
        ? Math.min(x.end - x.at + 1, bytes.length - next)
        : 1;
      if (x.at >= 0 && x.at < ramRowBytes && y.at >= 0 && y.at < ramRows) {
        this.banks[bank].set(bytes.subarray(next, next + count), y.at * ramRowBytes + x.at);
      } else {
        fits = false;
      }
      next += count;
      x.at += count - 1;
      this.#advance();
    }
    return fits;
  }

  /** Reads out what the screen is wired to: the first bytes of the given rows. */
  scan(bank: 0 | 1, rowBytes: number, gates: number, rowOf: (gate: number) => number): Uint8Array {
    const plane = new Uint8Array(rowBytes * gates);
    for (let gate = 0; gate < gates; gate++) {
      const start = rowOf(gate) * this.#model.ramRowBytes;
      plane.set(this.banks[bank].subarray(start, start + rowBytes), gate * rowBytes);
    }
    return plane;
  }

  #advance(): void {
    const isXUp = (this.entryMode & X_UP) !== 0;
    const isYUp = (this.entryMode & Y_UP) !== 0;
    if (this.entryMode & Y_FIRST) {
      if (this.y.advance(isYUp)) this.x.advance(isXUp);
    } else if (this.x.advance(isXUp)) {
      this.y.advance(isYUp);
    }
  }
}

import { BLACK, COLORS, createFrame, type Frame, inkOf, WHITE } from "../frame.ts";
import type { Panel } from "../panel.ts";
import { fillWithNoise } from "./noise.ts";

const GARBLED = 2;

/** The ink, gate by gate and source by source. It keeps its picture without power. */
export class SimulatedScreen {
  /** Pixels in one gate's row of RAM, spare ones included. */
  readonly sources: number;
  readonly gates: number;
  readonly #panel: Panel;
  /** Worked out only when somebody looks, which keeps a simulated year quick. */
  #ink: Uint8Array | (() => Uint8Array);
  #frame: Frame | undefined;

  constructor(panel: Panel, ink?: Frame) {
    const isTurned = panel.ramOrder !== "rows";
    this.#panel = panel;
    this.sources = panel.ramRow?.pixels ?? (isTurned ? panel.height : panel.width);
    this.gates = isTurned ? panel.width : panel.height;
    this.#ink = () => this.#blank();
    if (ink) this.#paint(ink);
  }

  /** The picture at rotation 0. */
  get frame(): Frame {
    if (this.#frame) return this.#frame;
    const ink = this.#settled();
    const { pixels } = this.#frame = createFrame(this.#panel);
    this.#forEachRow((source, pixel, step, count) => {
      for (const end = source + count; source < end; pixel += step) pixels[pixel] = ink[source++]!;
    });
    return this.#frame;
  }

  /** Drives every pixel from planes of one bit a pixel: 0 for black, and 1 for the third ink. */
  driveAll(white: Uint8Array, accent?: Uint8Array): void {
    const third = this.#panel.colors[2];
    this.#set(() => {
      const ink = this.#blank();
      for (let byte = 0; byte < white.length; byte++) {
        paintBits(ink, byte, ~white[byte]!, BLACK);
        if (third && accent) paintBits(ink, byte, accent[byte]!, inkOf(third));
      }
      return ink;
    });
  }

  /** Drives every pixel from a plane of codes, each of which `inks` turns into an ink. */
  driveCodes(plane: Uint8Array, bits: number, inks: readonly number[]): void {
    this.#set(() => {
      const ink = this.#blank();
      const mask = (1 << bits) - 1;
      for (let byte = 0, next = 0; byte < plane.length; byte++) {
        for (let shift = 8 - bits; shift >= 0; shift -= bits) {
          ink[next++] = inks[plane[byte]! >> shift & mask]!;
        }
      }
      return ink;
    });
  }

  /** Drives only the pixels in which the planes differ, whatever the ink really shows. */
  driveChanges(white: Uint8Array, old: Uint8Array): void {
    const ink = this.#settled();
    for (let byte = 0; byte < white.length; byte++) {
      const changed = white[byte]! ^ old[byte]!;
      paintBits(ink, byte, changed & white[byte]!, WHITE);
      paintBits(ink, byte, changed & ~white[byte]!, BLACK);
    }
    this.#set(ink);
  }

  /** Leaves the ink as an interrupted waveform does. */
  garble(): void {
    const noise = new Uint8Array(Math.floor(this.sources * this.gates / 8));
    fillWithNoise(noise, GARBLED);
    this.driveAll(noise);
  }

  #set(ink: Uint8Array | (() => Uint8Array)): void {
    this.#ink = ink;
    this.#frame = undefined;
  }

  #blank(): Uint8Array {
    return new Uint8Array(this.sources * this.gates);
  }

  #settled(): Uint8Array {
    return this.#ink = typeof this.#ink === "function" ? this.#ink() : this.#ink;
  }

  /** Gives each gate's first wired source, its pixel in a frame, and the step to the next pixel. */
  #forEachRow(visit: (source: number, pixel: number, step: number, count: number) => void): void {
    const { ramOrder, ramRow, width, height } = this.#panel;
    const count = ramOrder === "rows" ? width : height;
    const pixelAt = (gate: number, source: number): number => {
      const along = ramRow?.isMirrored ? count - 1 - source : source;
      if (ramOrder === "rows") return gate * width + along;
      if (ramOrder === "columns") return along * width + (width - 1 - gate);
      return (height - 1 - along) * width + gate;
    };
    for (let gate = 0; gate < this.gates; gate++) {
      const first = pixelAt(gate, 0);
      visit(gate * this.sources + (ramRow?.offset ?? 0), first, pixelAt(gate, 1) - first, count);
    }
  }

  #paint({ width, height, pixels }: Frame): void {
    const panel = this.#panel;
    if (width !== panel.width || height !== panel.height) {
      throw new RangeError(`Cannot start panel "${panel.id}" with ${width}x${height} ink`);
    }
    const shown = COLORS.map((color, ink) => panel.colors.includes(color) ? ink : BLACK);
    const ink = this.#settled();
    this.#forEachRow((source, pixel, step, count) => {
      for (const end = source + count; source < end; pixel += step) {
        ink[source++] = shown[pixels[pixel]!]!;
      }
    });
  }
}

/** Gives an ink to those of a byte's eight pixels whose bits are set, highest first. */
function paintBits(pixels: Uint8Array, byte: number, bits: number, ink: number): void {
  if ((bits & 0xff) === 0) return;
  for (let bit = 0; bit < 8; bit++) if (bits & 0x80 >> bit) pixels[byte * 8 + bit] = ink;
}

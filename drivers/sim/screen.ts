import { BLACK, createFrame, type Frame, RED } from "../frame.ts";
import type { Panel } from "../panel.ts";
import { fillWithNoise } from "./noise.ts";

const GARBLED = 2;

/** The ink, one bit a pixel, gate by gate. It keeps its picture without power. */
export class SimulatedScreen {
  /** Bytes in one gate's row. */
  readonly rowBytes: number;
  readonly gates: number;
  readonly #panel: Panel;
  #white: Uint8Array;
  #red: Uint8Array | undefined;
  #frame: Frame | undefined;

  constructor(panel: Panel, ink?: Frame) {
    const isTurned = panel.ramOrder === "columns";
    this.#panel = panel;
    this.rowBytes = (isTurned ? panel.height : panel.width) / 8;
    this.gates = isTurned ? panel.width : panel.height;
    this.#white = new Uint8Array(this.rowBytes * this.gates).fill(0xff);
    if (panel.colors.includes("red")) this.#red = new Uint8Array(this.#white.length);
    if (ink) this.#paint(ink);
  }

  /** The picture at rotation 0. */
  get frame(): Frame {
    return this.#frame ??= this.#look();
  }

  /** Drives every pixel. Only a panel with red ink heeds the second plane. */
  driveAll(white: Uint8Array, red: () => Uint8Array): void {
    this.#white = white;
    if (this.#red) this.#red = red();
    this.#frame = undefined;
  }

  /** Drives only the pixels in which the planes differ, whatever the ink really shows. */
  driveChanges(white: Uint8Array, old: Uint8Array): void {
    for (let index = 0; index < white.length; index++) {
      const changed = white[index]! ^ old[index]!;
      this.#white[index] = (this.#white[index]! & ~changed) | (white[index]! & changed);
    }
    this.#frame = undefined;
  }

  /** Leaves the ink as an interrupted waveform does. */
  garble(): void {
    fillWithNoise(this.#white, GARBLED);
    this.#frame = undefined;
  }

  /** Where in a frame the pixel of a byte's bit is, counting bits from the highest. */
  #pixelIndex(byte: number, bit: number): number {
    const { ramOrder, width } = this.#panel;
    if (ramOrder === "rows") return byte * 8 + bit;
    const gate = Math.floor(byte / this.rowBytes);
    const source = (byte % this.rowBytes) * 8 + bit;
    return source * width + (this.gates - 1 - gate);
  }

  #look(): Frame {
    const frame = createFrame(this.#panel);
    for (let byte = 0; byte < this.#white.length; byte++) {
      const white = this.#white[byte]!;
      const red = this.#red?.[byte] ?? 0;
      if (white === 0xff && red === 0) continue;
      for (let bit = 0; bit < 8; bit++) {
        const mask = 0x80 >> bit;
        if (red & mask) frame.pixels[this.#pixelIndex(byte, bit)] = RED;
        else if (!(white & mask)) frame.pixels[this.#pixelIndex(byte, bit)] = BLACK;
      }
    }
    return frame;
  }

  #paint({ width, height, pixels }: Frame): void {
    if (width !== this.#panel.width || height !== this.#panel.height) {
      throw new RangeError(`Cannot start panel "${this.#panel.id}" with ${width}x${height} ink`);
    }
    for (let byte = 0; byte < this.#white.length; byte++) {
      for (let bit = 0; bit < 8; bit++) {
        const ink = pixels[this.#pixelIndex(byte, bit)];
        if (ink === RED && this.#red) this.#red[byte]! |= 0x80 >> bit;
        else if (ink === RED || ink === BLACK) this.#white[byte]! &= ~(0x80 >> bit);
      }
    }
  }
}

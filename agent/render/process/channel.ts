// Messages between two processes. Each is JSON with its byte arrays behind it, so that a large
// payload is never encoded: the length of the JSON, the JSON, and then each array.

const BYTES_KEY = "\0bytes";
const LENGTH_BYTES = 4;

/** Returns the pieces to write for a value, which may hold byte arrays at any depth. */
export function encodeMessage(value: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  const json = JSON.stringify(value, function (this: Record<string, unknown>, key, converted) {
    const original = this[key];
    if (!(original instanceof Uint8Array)) return converted;
    arrays.push(original);
    return { [BYTES_KEY]: original.length };
  });
  const head = new TextEncoder().encode(" ".repeat(LENGTH_BYTES) + json);
  new DataView(head.buffer).setUint32(0, head.length - LENGTH_BYTES);
  return [head, ...arrays];
}

/** Returns a view that `JSON.stringify` leaves alone: a Buffer would be spelt out as a list. */
export function plainBytes({ buffer, byteOffset, length }: Uint8Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, length);
}

/** Reads the messages of a stream. */
export class MessageReader<Message> {
  readonly #reader: ReadableStreamDefaultReader<Uint8Array>;
  #rest: Uint8Array = new Uint8Array();

  constructor(stream: ReadableStream<Uint8Array>) {
    this.#reader = stream.getReader();
  }

  /** Rejects if the stream ends first. */
  async next(): Promise<Message> {
    const length = await this.#fill(new Uint8Array(LENGTH_BYTES));
    const json = await this.#fill(new Uint8Array(new DataView(length.buffer).getUint32(0)));
    const arrays: Uint8Array[] = [];
    const message = JSON.parse(new TextDecoder().decode(json), (_, value) => {
      if (typeof value?.[BYTES_KEY] !== "number") return value;
      arrays.push(new Uint8Array(value[BYTES_KEY]));
      return arrays.at(-1);
    });
    for (const array of arrays) await this.#fill(array);
    return message;
  }

  close(): Promise<void> {
    return this.#reader.cancel();
  }

  async #fill(array: Uint8Array): Promise<Uint8Array> {
    for (let filled = 0; filled < array.length;) {
      if (this.#rest.length === 0) {
        const { done, value } = await this.#reader.read();
        if (done) throw new Error("The other process has ended");
        this.#rest = value;
      }
      const piece = this.#rest.subarray(0, array.length - filled);
      array.set(piece, filled);
      filled += piece.length;
      this.#rest = this.#rest.subarray(piece.length);
    }
    return array;
  }
}

import { createHmac, randomBytes } from "node:crypto";
import { isPlausible } from "./format.ts";
import type { PictureLink } from "./protocol.ts";

/** Where a PNG's header chunk holds its name and the picture's size. */
const HEADER = { name: 12, width: 16, height: 20, end: 24 };
const IHDR = 0x49484452;
const SECRET_BYTES = 32;

/**
 * The pictures on the signs' screens. Each has an address made of its bytes and a secret, so that
 * equal pictures load once, a browser may keep them, and only the feed can tell an address.
 */
export class Screens {
  readonly #secret = randomBytes(SECRET_BYTES);
  readonly #byAddress = new Map<string, { png: Uint8Array; signs: Set<string> }>();
  readonly #addressOfSign = new Map<string, string>();

  /** Replaces a sign's picture. One that would swell in the browser counts as none. */
  put(sign: string, png: Uint8Array | undefined): PictureLink | undefined {
    this.#release(sign);
    const size = png && sizeOf(png);
    if (!png || !size || !isPlausible(size)) return undefined;
    const url = `/screens/${
      createHmac("sha256", this.#secret).update(png).digest("base64url")
    }.png`;
    const entry = this.#byAddress.get(url) ?? { png, signs: new Set() };
    entry.signs.add(sign);
    this.#byAddress.set(url, entry);
    this.#addressOfSign.set(sign, url);
    return { url, ...size };
  }

  get(address: string): Uint8Array | undefined {
    return this.#byAddress.get(address)?.png;
  }

  #release(sign: string): void {
    const address = this.#addressOfSign.get(sign) ?? "";
    const signs = this.#byAddress.get(address)?.signs;
    signs?.delete(sign);
    if (signs?.size === 0) this.#byAddress.delete(address);
    this.#addressOfSign.delete(sign);
  }
}

function sizeOf(png: Uint8Array): { width: number; height: number } | undefined {
  if (png.length < HEADER.end) return undefined;
  const view = new DataView(png.buffer, png.byteOffset, png.length);
  if (view.getUint32(HEADER.name) !== IHDR) return undefined;
  return { width: view.getUint32(HEADER.width), height: view.getUint32(HEADER.height) };
}

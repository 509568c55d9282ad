import { INKY_EEPROM, type InkyEeprom, parseInkyEeprom } from "../inky_eeprom.ts";
import { addressOf, check, libc, openFile, SystemError } from "./libc.ts";

const I2C_RDWR = 0x0707n;
const I2C_M_RD = 1;
// struct i2c_msg.
const MESSAGE = { size: 16, address: 0, flags: 2, length: 4, buffer: 8 } as const;
const SIDES = { min: 64, max: 4096 } as const;
const LAST_COLOR_CODE = 7;

/**
 * Reads an Inky's EEPROM on an I2C bus. Returns nothing if none answers, and throws a
 * `SystemError` if the bus cannot be opened.
 */
export function readInkyEeprom(bus: string): InkyEeprom | undefined {
  const fd = openFile(bus, "read-write");
  try {
    const eeprom = parseInkyEeprom(readEeprom(fd));
    return isPlausible(eeprom) ? eeprom : undefined;
  } catch (error) {
    // Each I2C driver has an errno of its own for an address that nothing answers to.
    if (error instanceof SystemError) return undefined;
    throw error;
  } finally {
    libc().close(fd);
  }
}

/** A blank EEPROM is not, nor that of another device at the same address, such as a monitor. */
function isPlausible({ width, height, color, variant }: InkyEeprom): boolean {
  return [width, height].every((side) => side >= SIDES.min && side <= SIDES.max) &&
    color <= LAST_COLOR_CODE && variant > 0;
}

// The offset and the read are one transfer, with no STOP between them. At a STOP, an EEPROM with
// one-byte offsets would store the offset's second byte as data.
function readEeprom(fd: number): Uint8Array {
  const offsetBytes = 2;
  // All that the kernel follows a pointer to lies behind the request, so it lives as long.
  const at = { messages: 16, offset: 48, record: 48 + offsetBytes };
  const request = new Uint8Array(new ArrayBuffer(at.record + INKY_EEPROM.length));
  const fields = new DataView(request.buffer);
  const base = addressOf(request);
  const messages = [
    { flags: 0, length: offsetBytes, start: at.offset },
    { flags: I2C_M_RD, length: INKY_EEPROM.length, start: at.record },
  ];
  // struct i2c_rdwr_ioctl_data.
  fields.setBigUint64(0, base + BigInt(at.messages), true);
  fields.setUint32(8, messages.length, true);
  for (const [index, { flags, length, start }] of messages.entries()) {
    const message = at.messages + index * MESSAGE.size;
    fields.setUint16(message + MESSAGE.address, INKY_EEPROM.address, true);
    fields.setUint16(message + MESSAGE.flags, flags, true);
    fields.setUint16(message + MESSAGE.length, length, true);
    fields.setBigUint64(message + MESSAGE.buffer, base + BigInt(start), true);
  }
  check("read the EEPROM", () => libc().ioctl(fd, I2C_RDWR, request));
  return request.subarray(at.record);
}

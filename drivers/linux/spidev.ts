import { explain } from "./explain.ts";
import { readKernelFile } from "./kernel_file.ts";
import { addressOf, check, Errno, libc, openFile, SystemError } from "./libc.ts";

const SPI_IOC_WR_MODE = 0x40016b01n;
const SPI_IOC_MESSAGE_1 = 0x40206b00n;
const SPI_MODE_0 = 0;
const SPI_3WIRE = 0x10;

// struct spi_ioc_transfer.
const TRANSFER = { size: 32, tx: 0, rx: 8, length: 16, hertz: 20, bits: 26, csChange: 27 } as const;

const BUFSIZ_PATH = "/sys/module/spidev/parameters/bufsiz";
const DEFAULT_BUFSIZ = 4096;
/** On arm64 the kernel rounds a length up to this before it compares it with bufsiz. */
const DMA_ALIGNMENT = 128;

/** Options of one SPI transfer. */
export interface TransferOptions {
  hertz: number;
  /** Keep CS low until the next transfer. */
  keepSelected?: boolean;
}

/** An open SPI device in mode 0, with 8-bit words. */
export interface Spidev {
  /** The most bytes that one transfer may have. */
  readonly maxTransfer: number;
  /** Whether reads come from the wire that writes go to, where a panel answers. */
  readonly canRead: boolean;
  send(bytes: Uint8Array, options: TransferOptions): void;
  receive(length: number, options: TransferOptions): Uint8Array;
  close(): void;
}

/** Opens an SPI device. With `readBack` it can read, if the board's controller has SPI_3WIRE. */
export function openSpidev(path: string, readBack: boolean): Spidev {
  const fd = openDevice(path);
  let canRead: boolean;
  try {
    setMode(fd, path, SPI_MODE_0);
    canRead = readBack && tryThreeWire(fd, path);
  } catch (error) {
    libc().close(fd);
    throw explain(error, {
      group: "spi",
      otherwise: "check that wiring.spi names a spidev device",
    });
  }

  const message = new Uint8Array(TRANSFER.size);
  const fields = new DataView(message.buffer);
  // Data passes through a buffer that lives as long as the device, so its address stays good.
  const buffer = new Uint8Array(readMaxTransfer());
  const address = addressOf(buffer);
  const action = `transfer on "${path}"`;

  function transfer(direction: "tx" | "rx", length: number, options: TransferOptions): void {
    message.fill(0);
    fields.setBigUint64(TRANSFER[direction], address, true);
    fields.setUint32(TRANSFER.length, length, true);
    fields.setUint32(TRANSFER.hertz, options.hertz, true);
    fields.setUint8(TRANSFER.bits, 8);
    fields.setUint8(TRANSFER.csChange, options.keepSelected ? 1 : 0);
    check(action, () => libc().ioctl(fd, SPI_IOC_MESSAGE_1, message));
  }

  return {
    maxTransfer: buffer.length,
    canRead,
    send(bytes, options) {
      buffer.set(bytes);
      transfer("tx", bytes.length, options);
    },
    receive(length, options) {
      if (length > buffer.length) throw new RangeError(`Cannot read ${length} bytes at once`);
      transfer("rx", length, options);
      return buffer.slice(0, length);
    },
    close: () => void libc().close(fd),
  };
}

function openDevice(path: string): number {
  try {
    return openFile(path, "read-write");
  } catch (error) {
    throw explain(error, {
      group: "spi",
      missing: 'enable SPI ("sudo raspi-config nonint do_spi 0" on a Pi), or check wiring.spi',
    });
  }
}

function setMode(fd: number, path: string, mode: number): void {
  const value = Uint8Array.of(mode);
  check(`set the SPI mode of "${path}"`, () => libc().ioctl(fd, SPI_IOC_WR_MODE, value));
}

/** A controller that refuses the mode, as the Pi 5's does, stays in the one that it had. */
function tryThreeWire(fd: number, path: string): boolean {
  try {
    setMode(fd, path, SPI_MODE_0 | SPI_3WIRE);
    return true;
  } catch (error) {
    if (error instanceof SystemError && error.errno === Errno.EINVAL) return false;
    throw error;
  }
}

// A larger bufsiz is not used: each transfer blocks the event loop, and gains nothing by length.
function readMaxTransfer(): number {
  let bufsiz = DEFAULT_BUFSIZ;
  try {
    bufsiz = Math.min(Number(readKernelFile(BUFSIZ_PATH)) || DEFAULT_BUFSIZ, DEFAULT_BUFSIZ);
  } catch {
    // A container may hide /sys, and few boards change the default.
  }
  return bufsiz < DMA_ALIGNMENT ? bufsiz : bufsiz - bufsiz % DMA_ALIGNMENT;
}

import type { OutputLine } from "./gpio.ts";
import type { Spidev, TransferOptions } from "./spidev.ts";

/** Returns the device with a GPIO line as its chip select, moved as the SPI driver would move it. */
export function withChipSelect(spi: Spidev, line: OutputLine): Spidev {
  function selected<T>({ keepSelected = false }: TransferOptions, transfer: () => T): T {
    let staysSelected = false;
    line.set(false);
    try {
      const result = transfer();
      staysSelected = keepSelected;
      return result;
    } finally {
      if (!staysSelected) line.set(true);
    }
  }
  return {
    ...spi,
    send: (bytes, options) => selected(options, () => spi.send(bytes, options)),
    receive: (length, options) => selected(options, () => spi.receive(length, options)),
  };
}

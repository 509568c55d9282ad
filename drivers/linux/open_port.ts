import type { Panel } from "../panel.ts";
import { type BusyLine, QueuedBusyLine } from "./busy_line.ts";
import { withChipSelect } from "./chip_select.ts";
import { Chips } from "./chips.ts";
import { explain } from "./explain.ts";
import type { InputLine, OutputLine } from "./gpio.ts";
import { loadGpiod } from "./gpiod.ts";
import { checkForInky } from "./inky.ts";
import { assertLineFree, type LocatedLine, locateLines, requestInput } from "./lines.ts";
import { LinuxPort } from "./linux_port.ts";
import { PolledBusyLine } from "./polled_busy_line.ts";
import { openSpidev } from "./spidev.ts";
import { chooseSpiHz, type Role, type Wiring } from "./wiring.ts";

/**
 * Opens a panel's SPI device, and holds its GPIO lines under the label `consumer` until the port is
 * closed. Throws a `PanelError` that says what to check, or a `PanelInUseError`.
 */
export function openLinuxPort(panel: Panel, wiring: Wiring, consumer: string): LinuxPort {
  const hertz = chooseSpiHz(panel, wiring);
  using opened = new DisposableStack();
  const lines = locateLines(opened.use(new Chips(loadGpiod())), wiring, panel.board);
  // Before anything changes, so that neither another program's panel nor an Inky is disturbed.
  lines.forEach(assertLineFree);
  checkForInky(panel, wiring, lines);

  function hold<T extends { release(): void }>(
    role: Role,
    request: (line: LocatedLine) => T,
  ): T | undefined {
    const line = lines.find((line) => line.role === role);
    if (!line) return undefined;
    try {
      return opened.adopt(request(line), (held) => held.release());
    } catch (error) {
      assertLineFree(line);
      throw explain(error, { group: "gpio", otherwise: `check wiring.${role}` });
    }
  }
  const holdOutput = (role: Role, high: boolean): OutputLine | undefined =>
    hold(role, ({ chip, line }) => chip.requestOutput(line, high, consumer));

  const bias = panel.board.busyBias === "pull-up" ? "high" : "low";
  const busy = hold("busy", (line) => requestInput(line, bias, consumer))!;
  const readBack = wiring.read_back && panel.readable;
  const spi = opened.adopt(openSpidev(wiring.spi, readBack), (spi) => spi.close());
  const chipSelect = holdOutput("chip_select", true);
  const reset = holdOutput("reset", true)!;
  // In 3-wire mode it stays low, as the datasheets ask.
  const dc = holdOutput("dc", false);
  const power = holdOutput("power", true);

  const owned = opened.move();
  return new LinuxPort(panel, {
    spi: chipSelect ? withChipSelect(spi, chipSelect) : spi,
    hertz,
    busy: watch(busy),
    reset,
    dc: wiring.spi_mode === "4-wire" ? dc : undefined,
    power,
    release: () => owned.dispose(),
  });
}

function watch({ eventFd, eventBytes, isHigh }: InputLine): BusyLine {
  return eventFd === undefined
    ? new PolledBusyLine(isHigh)
    : new QueuedBusyLine(eventFd, eventBytes, isHigh);
}

import type { Panel } from "./panel.ts";
import type { Port } from "./port.ts";
import type { Timer } from "./timer.ts";

/** What a driver reaches a panel with. Its pauses go through the timer. */
export interface PanelAccess {
  readonly port: Port;
  readonly timer: Timer;
}

/**
 * Returns a port and a timer that hand each event to `record`, as lines of text, just before it
 * happens. So the last line of a trace that ends in a hang is the wait that hung.
 * docs/troubleshooting.md has the format.
 */
export function traceTraffic(
  { board, family }: Panel,
  { port, timer }: PanelAccess,
  record: (lines: string) => void,
): PanelAccess {
  const note = (...events: string[]): void => record(`${events.join("\n")}\n`);
  const commandEvent = (command: number): string => `C ${Uint8Array.of(command).toHex()}`;
  return {
    timer: {
      elapsed: () => timer.elapsed(),
      sleep(ms, signal): Promise<void> {
        if (ms > 0) note(`DELAY ${Math.ceil(ms)}`);
        return timer.sleep(ms, signal);
      },
    },
    port: {
      hasOwnRefreshTime: port.hasOwnRefreshTime,
      setPower(on): void {
        if (board.pins.power !== false) note(`RST ${Number(on)}`, `PWR ${Number(on)}`);
        port.setPower(on);
      },
      pulseReset(ms): void | Promise<void> {
        note("RST 0", `DELAY ${ms}`, "RST 1");
        return port.pulseReset(ms);
      },
      write(command, data): Promise<void> {
        note(commandEvent(command), ...data.length > 0 ? [`D ${data.toHex()}`] : []);
        return port.write(command, data);
      },
      read(command, ready): Promise<number> {
        note(commandEvent(command));
        return port.read(command, ready);
      },
      busyRose: (...wait) => port.busyRose(...wait),
      busyFell(timeoutMs, busyLevel = family.busyLevel): Promise<boolean> {
        note(`WAIT ${1 - busyLevel}`);
        return port.busyFell(timeoutMs, busyLevel);
      },
      close: () => port.close(),
    },
  };
}

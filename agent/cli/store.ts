import { loadConfig } from "../config/load.ts";
import { isOutOfRange } from "../sign/schedule/climate.ts";
import { isWhiteForStorage, WHITE_PICTURE } from "../sign/schedule/history.ts";
import { openBoard } from "../sign/open.ts";
import { Drafter } from "../sign/renderer.ts";
import { Glass } from "../sign/screen.ts";
import type { Sign } from "../sign/context.ts";
import { Thermometer } from "../sign/thermometer.ts";
import { type CliCommand, defineCommand } from "./command.ts";
import { SIGN_FLAGS, SIMULATE_FLAG } from "./flags.ts";
import { print, stderrLog, untilStopped } from "./terminal.ts";

export const command: CliCommand = defineCommand({
  usage: "[--config FILE] [--force]",
  flags: {
    ...SIGN_FLAGS,
    ...SIMULATE_FLAG,
    force: { help: "Refresh even if the glass is known to be white, as for another panel" },
  },
  examples: ["sudo systemctl stop placard && sudo placard store"],
  async run(flags): Promise<number> {
    const log = stderrLog();
    void untilStopped(); // A signal must not cut the refresh short.
    const config = loadConfig(flags, { warn: log.warn });
    const { sign, port } = await openBoard(config, { ...log, error: log.debug }, flags.simulate);
    const { orders, panel, store } = sign.state;
    const glass = new Glass(sign, port);
    try {
      orders.stored = true;
      store.save();
      if (flags.force || !isWhiteForStorage(panel.history)) await whiten(sign, glass);
    } finally {
      await glass.close();
      store.close();
    }
    if (glass.fault) throw new Error(glass.fault.message);
    if (store.failure) throw new Error(`The glass is white, but may not stay so. ${store.failure}`);
    print(`The glass is white and the panel asleep. It stays so until the command "resume".`);
    return 0;
  },
});

async function whiten(sign: Sign, glass: Glass): Promise<void> {
  const thermometer = new Thermometer(sign, glass);
  await thermometer.freshen();
  const { climate } = thermometer;
  if (isOutOfRange(climate)) {
    throw new Error(
      `Cannot refresh the panel at ${climate.celsius} °C, which is outside its range`,
    );
  }
  await glass.show({ png: new Drafter(sign).white, digest: WHITE_PICTURE, showing: null }, "full");
}

import { loadConfig } from "../config/load.ts";
import { isOutOfRange } from "../sign/schedule/climate.ts";
import { isWhiteForStorage, WHITE_PICTURE } from "../sign/schedule/history.ts";
import { openSign } from "../sign/open.ts";
import { Renderer } from "../sign/renderer.ts";
import { Screen } from "../sign/screen.ts";
import type { SignContext } from "../sign/context.ts";
import { Thermometer } from "../sign/thermometer.ts";
import { type CliCommand, defineCommand } from "./command.ts";
import { SIGN_FLAGS, SIMULATE_FLAG } from "./flags.ts";
import { print, stderrLog, untilStopped } from "./terminal.ts";

export const command: CliCommand = defineCommand({
  usage: "[--config FILE] [--force]",
  flags: {
    ...SIGN_FLAGS,
    ...SIMULATE_FLAG,
    force: { help: "Refresh even if the screen is known to be white, as for another panel" },
  },
  examples: ["sudo systemctl stop placard && sudo placard store"],
  async run(flags): Promise<number> {
    const log = stderrLog();
    void untilStopped(); // A signal must not cut the refresh short.
    const config = loadConfig(flags, { warn: log.warn });
    const { sign, port } = await openSign(config, { ...log, error: log.debug }, flags);
    const { commands, panel, store } = sign.state;
    const screen = new Screen(sign, port);
    try {
      commands.stored = true;
      store.save();
      if (flags.force || !isWhiteForStorage(panel.history)) await whiten(sign, screen);
    } finally {
      await screen.close();
      store.close();
    }
    if (screen.fault) throw new Error(screen.fault.message);
    if (store.failure) {
      throw new Error(`The screen is white, but may not stay so. ${store.failure}`);
    }
    print(`The screen is white and the panel asleep. It stays so until the command "resume".`);
    return 0;
  },
});

async function whiten(sign: SignContext, screen: Screen): Promise<void> {
  const thermometer = new Thermometer(sign, screen);
  await thermometer.freshen();
  const { climate } = thermometer;
  if (isOutOfRange(climate)) {
    throw new Error(
      `Cannot refresh the panel at ${climate.celsius} °C, which is outside its range`,
    );
  }
  await screen.show(
    { png: new Renderer(sign).white, digest: WHITE_PICTURE, showing: null },
    "full",
  );
}

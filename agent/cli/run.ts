import { mqttBus } from "../bus/mqtt.ts";
import { describeBroker } from "../bus/mqtt_errors.ts";
import { brokerOptions } from "../config/broker.ts";
import { loadConfig } from "../config/load.ts";
import { Agent } from "../sign/agent.ts";
import { openSign } from "../sign/open.ts";
import { ServiceManager } from "../sign/systemd.ts";
import { VERSION } from "../system/version.ts";
import { type CliCommand, defineCommand } from "./command.ts";
import { SIGN_FLAGS, SIMULATE_FLAG } from "./flags.ts";
import { stderrLog, untilStopped } from "./terminal.ts";

export const command: CliCommand = defineCommand({
  usage:
    "[--config FILE] [--id ID] [--panel ID] [--broker URL] [--state-dir DIR] [--simulate PNG] [--trace FILE]",
  flags: {
    ...SIGN_FLAGS,
    ...SIMULATE_FLAG,
    trace: { value: "FILE", help: "Record all that is sent to the panel in this file" },
  },
  examples: [
    "placard run --config /etc/placard/placard.toml",
    "placard run --id door --panel waveshare-2in9b-v4 --state-dir state --simulate screen.png",
  ],
  async run(flags): Promise<number> {
    const log = stderrLog();
    const stopped = untilStopped();
    const systemd = new ServiceManager(log);
    try {
      const config = loadConfig(flags, { warn: log.warn });
      const bus = mqttBus(brokerOptions(config.mqtt));
      const { sign, port } = await openSign(config, log, flags);
      const agent = await Agent.start(sign, {
        bus,
        port,
        heartbeat: systemd.heartbeat,
        onStatus: (status, isConnected) => systemd.report(status, isConnected),
      });
      systemd.ready();
      log.info(
        `Placard ${VERSION} is ready: the sign "${config.id}" on a ${sign.panel.id}, ` +
          `for the broker ${describeBroker(config.mqtt.url)}`,
      );

      await Promise.race([stopped, agent.ended]);
      log.info("Stopping");
      systemd.stopping();
      await agent.stop();
      systemd.ended("Stopped");
      return 0;
    } catch (error) {
      systemd.ended(error);
      throw error;
    }
  },
});

// Runs signs for the fleet benchmark until stdin closes: KIND URL FIRST COUNT FOLDER.

import { mqttBus } from "../../agent/bus/mqtt.ts";
import { createLog } from "../../agent/system/log.ts";
import { StandIns } from "../agent/fleet/stand_ins.ts";

const [kind, url = "", first, count, folder] = Deno.args;
const ids = Array.from({ length: Number(count) }, (_, index) => `shelf-${Number(first) + index}`);

if (kind === "stand-ins") {
  await StandIns.start(mqttBus({ url }), Object.fromEntries(ids.map((id) => [id, {}])));
} else {
  const { startSimulatedSign } = await import("../../agent/demo/simulated_sign.ts");
  for (const id of ids) {
    await startSimulatedSign({
      config: {
        id,
        panel: "waveshare-2in9b-v4",
        groups: ["dairy"],
        time_zone: "Europe/Berlin",
        state_dir: `${folder}/${id}`,
      },
      bus: mqttBus({ url }),
      log: createLog(() => {}),
      refreshMs: 0,
      inMemory: kind === "agents",
    });
  }
}
await Deno.stdin.readable.pipeTo(new WritableStream());
Deno.exit();

import type { Config } from "../../../schemas/config.ts";
import { formatDuration, SECOND } from "../../../schemas/time.ts";
import { openSign } from "../open.ts";
import type { Log } from "../../system/log.ts";
import { encodePng } from "../../render/png.ts";
import { isOutOfRange } from "../schedule/climate.ts";
import { nextAllowed } from "../schedule/history.ts";
import { Screen } from "../screen.ts";
import type { SignContext } from "../context.ts";
import { Thermometer } from "../thermometer.ts";
import { failed, failedOn, type Finding, ok } from "./finding.ts";
import { drawTestCard } from "./test_card.ts";

/** The check's name, and the card's digest in the sign's state. */
const TEST_CARD = "test-card";
const WHAT_TO_SEE = [
  "It is on the screen until the sign starts. You should see:",
  "- the arrow pointing up; if not, change rotation",
  "- the black corner at the top left, and words that read; if not, change mirror",
  "- an unbroken line along all four edges, and each patch in the ink that it names",
].join("\n");

/** Puts the test card on the screen, under the same care rules as any other picture. */
export async function showTestCard(config: Config, log: Log, simulate?: string): Promise<Finding> {
  try {
    // The doctor's own findings have said what opening would log.
    const { sign, port } = await openSign(config, { ...log, error: log.debug, warn: log.debug }, {
      simulate,
    });
    const screen = new Screen(sign, port);
    try {
      const refusal = await findRefusal(sign, screen);
      if (refusal) return refusal;
      const { size, panel } = sign;
      const mirror = config.mirror ? ", mirror" : "";
      const caption = `${size.width}x${size.height}${mirror}\nrotation ${config.rotation}`;
      const png = encodePng(await drawTestCard(size, panel.colors, caption));
      await screen.show({ png, digest: TEST_CARD, showing: null }, "full");
    } finally {
      await screen.close();
      sign.state.store.close();
    }
    if (screen.fault) throw new Error(screen.fault.message);
    return ok(TEST_CARD, WHAT_TO_SEE);
  } catch (error) {
    return failedOn(TEST_CARD, error, "fix that, and try again");
  }
}

async function findRefusal(sign: SignContext, screen: Screen): Promise<Finding | undefined> {
  const { config, clock, panel, state } = sign;
  if (state.commands.stored) {
    const fix = 'Start the sign, send it the command "resume", and stop it again';
    return failed(TEST_CARD, "The sign is stored, so its screen stays white", fix);
  }
  const waitMs = nextAllowed(state.panel.history, config.care) - clock.elapsed();
  if (waitMs > 0) {
    const fix = `Try again in ${formatDuration(Math.ceil(waitMs / SECOND) * SECOND)}`;
    return failed(
      TEST_CARD,
      "The panel has had all the refreshes that [care] allows for now",
      fix,
    );
  }
  const thermometer = new Thermometer(sign, screen);
  await thermometer.freshen();
  if (!isOutOfRange(thermometer.climate)) return undefined;
  const { min, max } = panel.operatingCelsius;
  const detail = `At ${thermometer.climate.celsius} °C the panel may not be refreshed`;
  return failed(TEST_CARD, detail, `Bring it to between ${min} and ${max} °C`);
}

import type { Example } from "../mod.ts";

function example(name: string, title: string, panel: string): Example {
  return { name: `live-${name}`, title, panel, file: new URL(`./${name}.json`, import.meta.url) };
}

/** Templates, which work once their addresses or topics are changed to real ones. */
export const LIVE_EXAMPLES: readonly Example[] = [
  example("room", "Live meeting room", "gooddisplay-gdeh075t90"),
  example("agenda", "Today's agenda", "waveshare-4in2b-v2"),
  example("countdown", "Date and countdown", "waveshare-1in54-v2"),
  example("sensors", "Zigbee2MQTT sensors", "waveshare-2in9b-v4"),
  example("weather", "Open-Meteo forecast", "waveshare-4in2b-v2"),
  example("headlines", "Headlines", "waveshare-4in2b-v2"),
];

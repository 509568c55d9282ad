/** A message that shows what Placard can draw. */
export interface Example {
  readonly name: string;
  readonly title: string;
  /** The id of the panel that it is meant for. */
  readonly panel: string;
  readonly file: URL;
  /** Where material in it comes from. */
  readonly credit?: string;
}

function example(name: string, title: string, panel: string): Example {
  return { name, title, panel, file: new URL(`./${name}.json`, import.meta.url) };
}

/** The examples. Of those for one panel, the best comes first. */
export const EXAMPLES: readonly Example[] = [
  example("offer", "Offer", "waveshare-2in9b-v4"),
  example("shelf-label", "Shelf label", "waveshare-2in9b-v4"),
  example("departures", "Departure board", "gooddisplay-gdeh075t90"),
  example("meeting-room", "Meeting-room door", "gooddisplay-gdeh075t90"),
  example("cafe-menu", "Café menu", "gooddisplay-gdeh075t90"),
  {
    ...example("photograph", "Photograph", "gooddisplay-gdeh075t90"),
    credit:
      "Photograph by Rachel Michetti, CC0, from scikit-image's sample data; cropped and grey.",
  },
  example("energy", "Home energy", "waveshare-7in3f"),
  example("forecast", "Forecast", "waveshare-7in3f"),
  example("notice", "Notice", "waveshare-4in2b-v2"),
  example("air-quality", "Air quality", "waveshare-4in2b-v2"),
  example("weather", "Weather", "waveshare-1in54-v2"),
  example("guest-wifi", "Guest Wi-Fi", "waveshare-1in54-v1"),
  example("welcome", "Five scripts", "winstar-waa0154a2"),
  example("solar", "Solar yield", "waveshare-1in54-v2"),
  example("back-soon", "Plain text", "waveshare-1in54-v1"),
  example("stock-bin", "Stock bin", "waveshare-2in9b-v4"),
  example("canvas", "Canvas", "waveshare-2in9b-v4"),
  example("market", "Six inks", "waveshare-7in3e"),
];

/** Where Linux distributions and administrators install fonts. */
export const SYSTEM_FONT_FOLDERS: readonly string[] = [
  "/usr/local/share/fonts",
  "/usr/share/fonts",
];

/** How far below a font folder fonts are looked for. */
export const DEEPEST_FOLDER = 6;

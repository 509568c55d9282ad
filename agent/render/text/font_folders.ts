/** Where Linux distributions and administrators install fonts. */
export const SYSTEM_FONT_FOLDERS: readonly string[] = [
  "/usr/local/share/fonts",
  "/usr/share/fonts",
];

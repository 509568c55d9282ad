import { type Board, WAVESHARE_HAT } from "../board.ts";
import type { PanelDescription } from "../panel.ts";

/** What most of Waveshare's drivers share. A longer pulse switches off a HAT whose RST cuts power. */
export const WAVESHARE: Pick<PanelDescription, "board" | "reset"> = {
  board: WAVESHARE_HAT,
  reset: { beforeMs: 200, lowMs: 2, afterMs: 200 },
};

/** For the IL91874, which gets chip select raised after every byte, of pictures too. */
export const BYTEWISE_HAT: Board = {
  ...WAVESHARE_HAT,
  chipSelect: { ...WAVESHARE_HAT.chipSelect, bytewiseUpTo: Infinity },
};

/** Options of a {@linkcode PanelError}. */
export interface PanelErrorOptions extends ErrorOptions {
  driven?: boolean;
}

/** A panel cannot be reached or does not answer. The message says what to check. */
export class PanelError extends Error {
  override name = "PanelError";
  /** Whether a refresh may have begun, so that the screen is now unknown. */
  readonly driven: boolean;

  constructor(message: string, options: PanelErrorOptions = {}) {
    super(message, options);
    this.driven = options.driven ?? false;
  }
}

/** The board says that it has another panel than the one named, which no retry can fix. */
export class WrongPanelError extends PanelError {
  override name = "WrongPanelError";
}

/** Something else holds one of the panel's GPIO lines. */
export class PanelInUseError extends PanelError {
  override name = "PanelInUseError";
  /** The line's consumer label, which the kernel cuts to 31 bytes. */
  readonly holder: string;

  constructor(message: string, holder: string) {
    super(message);
    this.holder = holder;
  }
}

// The small parts that every view is made of.
import type { ComponentChildren, VNode } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import type { Tone } from "../../protocol.ts";

export function Badge({ label, tone }: { label: string; tone: Tone }): VNode {
  return <span class="badge" data-tone={tone}>{label}</span>;
}

interface NoticeProps {
  readonly tone: Tone;
  readonly title?: string | undefined;
  readonly children?: ComponentChildren;
  readonly isBusy?: boolean;
  readonly onDismiss?: (() => void) | undefined;
}

/** A tinted box. */
export function Notice({ tone, title, children, isBusy, onDismiss }: NoticeProps): VNode {
  return (
    <div class="notice" data-tone={tone} data-busy={isBusy || undefined}>
      <div>{title && <strong>{title}</strong>}{children}</div>
      {onDismiss && <button type="button" class="close" aria-label="Dismiss" onClick={onDismiss} />}
    </div>
  );
}

interface ButtonProps {
  readonly children: ComponentChildren;
  readonly onClick: () => unknown;
  readonly kind?: "primary" | "danger" | "link" | undefined;
  readonly disabled?: boolean | undefined;
  /** For a button that is one of many alike. It starts with the visible words. */
  readonly label?: string | undefined;
}

export function Button({ children, onClick, kind, disabled = false, label }: ButtonProps): VNode {
  return (
    <button type="button" class={kind} disabled={disabled} aria-label={label} onClick={onClick}>
      {children}
    </button>
  );
}

/** Shows a dialog for as long as it is mounted, and gives the focus back afterwards. */
export function useModal(): { current: HTMLDialogElement | null } {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current!;
    element.showModal();
    return () => element.close();
  }, []);
  return dialog;
}

interface DialogProps {
  readonly title: string;
  readonly kind: string;
  readonly aside?: ComponentChildren;
  readonly footer?: ComponentChildren;
  readonly children: ComponentChildren;
  readonly onClose: () => void;
}

export function Dialog({ title, kind, aside, footer, children, onClose }: DialogProps): VNode {
  const [dialog, id] = [useModal(), useId()];
  return (
    <dialog ref={dialog} class={kind} aria-labelledby={id} closedby="any" onClose={onClose}>
      <header>
        <h2 id={id}>{title}</h2>
        {aside}
        <button type="button" class="close" aria-label="Close" onClick={onClose} />
      </header>
      <div class="body">{children}</div>
      {footer && <footer>{footer}</footer>}
    </dialog>
  );
}

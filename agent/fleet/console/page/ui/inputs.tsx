// Controls with their visible labels.
import type { ComponentChildren, VNode } from "preact";
import { useId, useRef } from "preact/hooks";
import { Button } from "./parts.tsx";

interface InputProps {
  readonly label: string;
  readonly value: string;
  readonly onChange: (value: string) => void;
  /** `code` is text that a phone must not correct, and `lines` may have several. */
  readonly type?: "text" | "code" | "lines" | "password" | "date" | "time";
  readonly hint?: string | undefined;
  readonly placeholder?: string | undefined;
  readonly problem?: string | undefined;
  readonly suggestions?: readonly string[];
  /** Stands beside the control. */
  readonly children?: ComponentChildren;
}

export function Input(props: InputProps): VNode {
  const { label, value, onChange, type = "text", hint, problem, suggestions, children } = props;
  const id = useId();
  const shared = {
    id,
    value,
    placeholder: props.placeholder ?? "",
    "aria-invalid": problem !== undefined,
    "aria-describedby": `${id}-note`,
    onInput: (event: Event): void => onChange((event.target as HTMLInputElement).value),
  };
  const exact = type === "code" && { autocapitalize: "off", spellcheck: false };
  const own = {
    type: type === "code" ? "text" : type,
    list: suggestions && `${id}-list`,
    ...exact,
  };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <div class="control">
        {type === "lines"
          ? <textarea {...shared} rows={value.split("\n").length} />
          : <input {...shared} {...own as object} autocomplete="off" />}
        {children}
      </div>
      {suggestions && (
        <datalist id={`${id}-list`}>
          {suggestions.map((value) => <option key={value} value={value} />)}
        </datalist>
      )}
      <p id={`${id}-note`} class={problem ? "field-problem" : "hint"} aria-live="polite">
        {problem ?? hint}
      </p>
    </div>
  );
}

interface ChoiceProps<T extends string> {
  readonly label: string;
  readonly value: T | undefined;
  readonly options: readonly (readonly [value: T, label: ComponentChildren])[];
  readonly onChange: (value: T) => void;
}

export function Select({ label, value, options, onChange }: ChoiceProps<string>): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} value={value ?? ""} onChange={(event) => onChange(event.currentTarget.value)}>
        {options.map(([value, label]) => <option key={value} value={value}>{label}</option>)}
      </select>
    </div>
  );
}

/** A row of choices, of which one holds. */
export function Segments<T extends string>(props: ChoiceProps<T>): VNode {
  const name = useId();
  return (
    <div class="segments" role="radiogroup" aria-label={props.label}>
      {props.options.map(([value, label]) => (
        <label key={value}>
          <input
            type="radio"
            name={name}
            value={value}
            checked={value === props.value}
            onChange={() => props.onChange(value)}
          />
          {label}
        </label>
      ))}
    </div>
  );
}

interface CheckProps {
  readonly label: string;
  readonly checked: boolean;
  readonly onChange: (checked: boolean) => void;
}

export function Check({ label, checked, onChange }: CheckProps): VNode {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={checked}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      {label}
    </label>
  );
}

interface FileButtonProps {
  readonly children: ComponentChildren;
  readonly onFile: (file: File) => unknown;
  readonly accept?: string;
  /** On a phone, opens the camera. */
  readonly isCamera?: boolean;
  readonly kind?: "primary" | undefined;
}

export function FileButton({ children, onFile, accept, isCamera, kind }: FileButtonProps): VNode {
  const picker = useRef<HTMLInputElement>(null);
  const take = async (): Promise<void> => {
    const input = picker.current!;
    if (input.files?.[0]) await onFile(input.files[0]);
    input.value = "";
  };
  return (
    <>
      <Button kind={kind} onClick={() => picker.current!.click()}>{children}</Button>
      <input
        ref={picker}
        type="file"
        hidden
        accept={accept}
        capture={isCamera ? "environment" : undefined}
        onChange={take}
      />
    </>
  );
}

/** Returns the handlers that make an element take a dropped file. */
export function dropTarget(
  onFile: (file: File) => unknown,
): Record<"onDragOver" | "onDrop", (event: DragEvent) => void> {
  return {
    onDragOver: (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
    onDrop(event): void {
      const file = event.dataTransfer?.files[0];
      if (!file) return;
      event.preventDefault();
      onFile(file);
    },
  };
}

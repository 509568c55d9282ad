import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Finding, Format } from "../../protocol.ts";
import { Input } from "../ui/inputs.tsx";
import { Button } from "../ui/parts.tsx";
import { type Document, type Editing, pathText, textAt, withText, withValue } from "./document.ts";
import type { Crop } from "./draft.ts";
import { type Field, fieldsOf, isLive } from "./fields.ts";
import { PhotoField } from "./photo.tsx";
import { TableField } from "./table.tsx";
import { linesOfWifi, parseWifi, withWifi } from "./wifi.ts";

interface FormProps extends Editing {
  readonly labels: Readonly<Record<string, string>>;
  readonly errors: readonly Finding[];
  readonly format: Format | undefined;
  readonly crops: Readonly<Record<string, Crop>>;
  readonly onCrop: (path: string, crop: Crop) => void;
}

/** A message's texts, prices, cells and pictures, as fields. All else in it is kept. */
export function Form(props: FormProps): VNode {
  const { message, onChange, labels, errors } = props;
  const all = fieldsOf(message);
  const tied = new Set(all.flatMap((field) => linesOfWifi(message, field)).map(pathText));
  const fields = numbered(
    all.filter(({ path }) => !tied.has(pathText(path)))
      .map((field) => ({ ...field, label: labels[pathText(field.path)] ?? field.label }))
      .map((field) => isLive(message, field.path) ? { ...field, label: "Wording" } : field),
  );
  const control = (field: Field): VNode => {
    const { kind, path, label, isOptional } = field;
    const key = pathText(path);
    const editing = { message, onChange, field };
    if (kind === "table") return <TableField key={key} {...editing} />;
    if (kind === "wifi") return <WifiField key={key} {...editing} />;
    if (kind === "image") {
      const crop = { crop: props.crops[key], onCrop: (crop: Crop) => props.onCrop(key, crop) };
      return <PhotoField key={key} {...editing} {...crop} format={props.format} />;
    }
    const input = {
      label,
      value: textAt(message, path),
      problem: errors.find((error) => error.path === key)?.message,
      onChange: (text: string) =>
        onChange((old) =>
          isOptional && text === "" ? withValue(old, path, undefined) : withText(old, path, text)
        ),
    };
    if (kind === "address") return <AddressField key={key} {...input} />;
    const type = kind === "line" ? "text" : kind;
    return <Input key={key} {...input} type={type} placeholder={isOptional ? "Optional" : ""} />;
  };
  const { live = [], plain = [] } = Object.groupBy(
    fields,
    (field) => isLive(message, field.path) ? "live" : "plain",
  );
  return (
    <>
      {plain.map(control)}
      {fields.length === 0 && <p class="hint">This message has no words. Change it as JSON.</p>}
      {live.length > 0 && (
        <details>
          <summary>Words that the data fills in</summary>
          <div class="fields">{live.map(control)}</div>
        </details>
      )}
    </>
  );
}

/** Returns the first field that must be filled in before there is anything to draw. */
export function missingField(message: Document): Field | undefined {
  return fieldsOf(message).find(({ kind, path }) =>
    (kind === "address" && textAt(message, path) === "") ||
    (kind === "image" && textAt(message, [...path, "data"]) === "")
  );
}

/** Tells fields of one label apart: "Text", "Text 2". */
function numbered(fields: readonly Field[]): Field[] {
  const counts = new Map<string, number>();
  return fields.map((field) => {
    const count = (counts.get(field.label) ?? 0) + 1;
    counts.set(field.label, count);
    return count === 1 ? field : { ...field, label: `${field.label} ${count}` };
  });
}

interface AddressProps {
  readonly label: string;
  readonly value: string;
  readonly problem: string | undefined;
  readonly onChange: (text: string) => void;
}

/** Whoever has a calendar's address can read it, so one that was set earlier is not on show. */
function AddressField({ label, value, problem, onChange }: AddressProps): VNode {
  const [isHidden, setHidden] = useState(value !== "");
  const hint = "In your calendar's sharing settings, copy its secret iCal or ICS address.";
  return (
    <Input
      label={label}
      type={isHidden ? "password" : "code"}
      value={value}
      placeholder="https://…"
      hint={label.startsWith("Calendar") ? hint : undefined}
      problem={problem}
      onChange={(text) => onChange(text.trim().replace(/^webcals?:/i, "https:"))}
    >
      {value !== "" && (
        <Button onClick={() => setHidden(!isHidden)}>{isHidden ? "Show" : "Hide"}</Button>
      )}
    </Input>
  );
}

function WifiField({ message, onChange, field }: Editing & { field: Field }): VNode {
  const wifi = parseWifi(textAt(message, field.path));
  const input = (key: "Network" | "Password"): VNode => (
    <Input
      label={key}
      type="code"
      value={wifi[key]}
      onChange={(text) => onChange((old) => withWifi(old, field, key, text))}
    />
  );
  return <>{input("Network")}{input("Password")}</>;
}

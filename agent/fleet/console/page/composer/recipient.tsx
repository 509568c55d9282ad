import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { EVERY_SIGN, type Target } from "../../../../../schemas/topics.ts";
import { model } from "../model.ts";
import { Input } from "../ui/inputs.tsx";

interface RecipientProps {
  readonly target: Target | undefined;
  readonly onChange: (target: Target | undefined) => void;
}

/** Who gets the message. A name that is not listed may be typed, for a sign yet to be set up. */
export function Recipient({ target, onChange }: RecipientProps): VNode {
  const [isTyping, setTyping] = useState(false);
  const isTyped = target !== undefined &&
    (isTyping || (target.name !== EVERY_SIGN && model.membersOf(target).length === 0));
  const groups = model.groups();
  const signs = useMemo(
    () =>
      model.sorted().map(({ id, product }) => (
        <option key={id} value={`sign/${id}`}>
          {product?.name ? `${id} · ${product.name}` : id}
        </option>
      )),
    [model.signs.size],
  );
  const choose = (value: string): void => {
    const [scope, name = ""] = value.split("/");
    setTyping(name === "");
    onChange(value === "" ? undefined : { scope: scope as Target["scope"], name });
  };
  return (
    <div class="recipient">
      <div class="field">
        <label for="recipient">Show on</label>
        <select
          id="recipient"
          value={!target ? "" : isTyped ? target.scope : `${target.scope}/${target.name}`}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          <option value="">Choose a sign…</option>
          <optgroup label="Signs">{signs}</optgroup>
          <optgroup label="Groups">
            {groups.map((name) => <option key={name} value={`group/${name}`}>Group {name}</option>)}
            <option value={`group/${EVERY_SIGN}`}>Every sign</option>
          </optgroup>
          <optgroup label="Not listed">
            <option value="sign">Another sign…</option>
            <option value="group">Another group…</option>
          </optgroup>
        </select>
      </div>
      {isTyped && (
        <Input
          label={`Name of the ${target.scope}`}
          type="code"
          value={target.name}
          onChange={(name) => onChange({ ...target, name: name.trimStart() })}
        />
      )}
    </div>
  );
}

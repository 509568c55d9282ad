import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { PriceOptions, PricePlan } from "../../protocol.ts";
import { Check, FileButton, Input, Select } from "../ui/inputs.tsx";
import { Button } from "../ui/parts.tsx";

const FIELDS = {
  sku: "Product code",
  name: "Name",
  price: "Price",
  was: "Old price, for an offer",
  sale_price: "Offer price, where lower",
  detail: "Size or origin",
  unit_price: "Unit price",
  barcode: "Barcode",
  sign: "Label's name",
};

const SHOPS: Partial<Record<string, string>> = {
  shopify: "Shopify",
  woocommerce: "WooCommerce",
  square: "Square",
};

interface SettingsProps {
  readonly plan: PricePlan;
  readonly options: PriceOptions;
  readonly template: File | undefined;
  readonly onChange: (part: PriceOptions) => void;
  readonly onTemplate: (template: File | undefined) => void;
}

/** How a price list is read, and when its prices hold. */
export function PriceSettings(props: SettingsProps): VNode {
  const { plan, options, template, onChange, onTemplate } = props;
  const { columns = plan.columns, currency = plan.currency, from = "", until = "" } = options;
  const [isOpen, setOpen] = useState(false);
  const needsChoice = plan.errors.some(({ path }) => path === "columns" || path === "sheet");
  useLayoutEffect(() => void (needsChoice && setOpen(true)), [needsChoice]);
  const isTable = plan.format === "table";
  const choices = plan.columnNames.flatMap((name, index) => {
    const example = plan.sample.map((row) => row[index]).find(Boolean)?.slice(0, 24);
    return name ? [[name, example ? `${name} (${example})` : name] as const] : [];
  });
  const choose = (field: string, column: string): void => {
    const { [field]: _, ...others } = columns;
    onChange({ columns: column || isTable ? { ...others, [field]: column } : others });
  };
  const source = isTable
    ? columns.price && `Prices come from the column “${columns.price}”`
    : `Read as an export from ${SHOPS[plan.format] ?? plan.format}`;
  return (
    <>
      <div class="columns">
        <Input
          label="Currency"
          type="code"
          value={currency}
          placeholder="Such as € or £"
          onChange={(currency) => onChange({ currency })}
        />
      </div>
      <details open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>Columns and design{source && <span class="hint">{source}</span>}</summary>
        <div class="columns">
          {plan.sheets.length > 1 && (
            <Select
              label="Sheet"
              value={options.sheet ?? plan.sheet}
              options={[
                ...plan.sheet === undefined ? [["", "Choose a sheet…"] as const] : [],
                ...plan.sheets.map((name) => [name, name] as const),
              ]}
              onChange={(sheet) => onChange({ sheet, columns: undefined })}
            />
          )}
          {Object.entries(FIELDS).map(([field, label]) => (
            <Select
              key={field}
              label={label}
              value={columns[field]}
              options={[["", isTable ? "No column" : "As exported"], ...choices]}
              onChange={(column) => choose(field, column)}
            />
          ))}
        </div>
        <div class="actions">
          <Check
            label="Write prices with a comma, as 1,29"
            checked={options.decimalComma ?? false}
            onChange={(decimalComma) => onChange({ decimalComma })}
          />
          {template
            ? <Button onClick={() => onTemplate(undefined)}>Do without {template.name}</Button>
            : <FileButton accept=".json" onFile={onTemplate}>Use your own design…</FileButton>}
        </div>
      </details>
      <details>
        <summary>Only for certain dates, as a promotion</summary>
        <div class="pair">
          <Input
            label="First day"
            type="date"
            value={from}
            onChange={(date) => onChange({ from: date || undefined })}
          />
          <Input
            label="Last day"
            type="date"
            value={until}
            onChange={(date) => onChange({ until: date || undefined })}
          />
        </div>
        <p class="hint">Before and after these days, the labels show their usual prices.</p>
      </details>
    </>
  );
}

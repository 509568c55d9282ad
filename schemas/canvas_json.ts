const TEXT_ELEMENTS: readonly unknown[] = ["text", "multiline"];
const TRAILING_ZERO = /"value"\s{0,64}:\s{0,64}-?\d{1,20}\.\d{0,20}0(?!\d)/;

type Reviver = Parameters<typeof JSON.parse>[1];

function asTyped(
  this: { readonly type?: unknown },
  key: string,
  value: unknown,
  { source }: { readonly source?: string } = {},
): unknown {
  const isPrinted = key === "value" && TEXT_ELEMENTS.includes(this.type);
  return isPrinted && typeof value === "number" ? source : value;
}

/**
 * Returns a reviver under which a canvas prints a sensor's `21.0` as it was typed, and not as 21.
 * A reviver makes parsing slow, so JSON without such a number gets none.
 */
export function numberReviverFor(json: string): Reviver {
  return json.includes('"canvas"') && TRAILING_ZERO.test(json) ? asTyped : undefined;
}

// One sign, on the wall and in the list.
import type { VNode } from "preact";
import { EVERY_SIGN } from "../../../../../schemas/topics.ts";
import type { SignView } from "../../protocol.ts";
import { concernsOf, conditionOf, shownBy } from "../condition.ts";
import { Badge } from "../ui/parts.tsx";
import { Screen } from "../ui/screen.tsx";
import { describeProduct } from "../words.ts";

interface SignProps {
  readonly sign: SignView;
  readonly tabIndex: number;
}

export function Card({ sign, tabIndex }: SignProps): VNode {
  const condition = conditionOf(sign);
  const [concern] = concernsOf(sign);
  const note = concern?.text ?? noteOn(sign);
  return (
    <button
      type="button"
      class={sign.online ? "card" : "card offline"}
      value={sign.id}
      tabIndex={tabIndex}
      data-tone={condition.tone}
      aria-haspopup="dialog"
    >
      <Screen picture={sign.screen} alt="" absence="No picture yet" />
      <span class="name" title={sign.id}>{sign.id}</span>
      <Badge {...condition} />
      <span class="note" title={note} data-tone={concern?.tone ?? "quiet"}>{note}</span>
    </button>
  );
}

export function Line({ sign, tabIndex }: SignProps): VNode {
  const [concern] = concernsOf(sign);
  const { text, name, price } = shownBy(sign) ?? {};
  const { product } = sign;
  return (
    <button type="button" class="line" value={sign.id} tabIndex={tabIndex} aria-haspopup="dialog">
      <span class="name">{sign.id}</span>
      <span class="product">{product && describeProduct(product)}</span>
      <span class="words">{price ? name : text || name}</span>
      <span class="price">{price}</span>
      <Badge {...sign.online && concern ? concern : conditionOf(sign)} />
    </button>
  );
}

function noteOn(sign: SignView): string {
  if (!sign.status) return "Waiting for its first report";
  const { groups, format, temperature } = sign.status;
  return [
    shownBy(sign)?.name ?? (format && `${format.width} × ${format.height}`),
    groups.filter((group) => group !== EVERY_SIGN).join(", "),
    temperature !== null && `${Math.round(temperature)} °C`,
  ].filter(Boolean).join(" · ");
}

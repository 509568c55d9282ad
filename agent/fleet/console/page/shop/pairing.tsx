import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { JobView, SignView, Tone } from "../../protocol.ts";
import { post } from "../api.ts";
import { shownBy } from "../condition.ts";
import { model } from "../model.ts";
import { confirm } from "../ui/confirm.tsx";
import { FileButton, Input } from "../ui/inputs.tsx";
import { useJob } from "../ui/job.tsx";
import { Button, Dialog, Notice } from "../ui/parts.tsx";
import { Screen } from "../ui/screen.tsx";
import { describeProduct } from "../words.ts";

const MOST_SUGGESTIONS = 50;
const EMPTY = { label: "", sku: "", name: "", price: "" };
type Entry = typeof EMPTY;

interface PairingProps {
  readonly label: string;
  readonly onPrices: () => void;
  readonly onClose: () => void;
}

/** Pairs labels with products, one after another. A hand scanner types each code and Enter. */
export function Pairing({ label, onPrices, onClose }: PairingProps): VNode {
  const [entry, setEntry] = useState<Entry>({ ...EMPTY, label });
  const [problems, setProblems] = useState<Partial<Entry>>({});
  const [done, setDone] = useState<{ tone: Tone; title: string; text?: string }>();
  const [scanning, setScanning] = useState<keyof Entry>();
  const form = useRef<HTMLFormElement>(null);
  const follower = useJob();
  const sign = findSign(entry.label.trim());
  const focus = (index: number): void =>
    form.current!.querySelectorAll<HTMLInputElement>("input:not([hidden])")[index]!.select();
  useLayoutEffect(() => queueMicrotask(() => focus(label ? 1 : 0)), []);
  const set = (key: keyof Entry) => (value: string): void => {
    setEntry((old) => ({ ...old, [key]: value }));
    setProblems({});
  };
  const scan = (key: "label" | "sku") => async (photo: File): Promise<void> => {
    setScanning(key);
    try {
      const { codes } = await post<{ codes: string[] }>("scan", {}, photo);
      // A photograph of a shelf may hold both kinds of code.
      const fitting = codes.filter((code) => model.signs.has(code) === (key === "label"));
      if (fitting.length > 1) throw new Error("The photo has several codes. Go closer to one");
      if (fitting.length === 0) throw new Error("No such code is in the photo. Try again, or type");
      set(key)(fitting[0]!);
    } catch (error) {
      setProblems({ [key]: (error as Error).message });
    }
    setScanning(undefined);
  };

  const pair = async ({ id, product, status }: SignView): Promise<void> => {
    const [sku, name, price] = [entry.sku.trim(), entry.name.trim(), entry.price.trim()];
    const isChange = product && product.sku !== sku;
    const other = status?.slots.find(({ place }) => place?.scope === "sign" && !place.slot)
      ?.summary;
    const cautions = [
      isChange && `It is paired with ${product.name ?? product.sku} now.`,
      price && other && !other.price && `The price takes the place of “${other.name}”.`,
    ].filter(Boolean);
    const question = {
      title: `Pair ${id} with ${name || sku}?`,
      text: cautions.join(" "),
      verb: "Pair",
    };
    if (cautions.length > 0 && !await confirm(question)) return;
    const kept = isChange ? undefined : product?.name;
    await post("pair", { sign: id, sku, name: name || kept });
    const old = status?.slots.length ? "it keeps what it shows now" : "it is blank";
    setDone({
      // Another product's price would be a wrong one.
      tone: isChange && !price && status?.slots.length ? "warn" : "good",
      title: `${id} is paired with ${name || sku}`,
      ...!price && { text: `Its price comes with the next price list. Until then ${old}.` },
    });
    follower.dismiss();
    setEntry(EMPTY);
    focus(0);
    if (!price) return;
    const message = JSON.stringify({ content: { type: "shelf-label", name, price } });
    const place = { scope: "sign", name: id, version: "any", wait: true };
    await follower.follow(`Send the price to ${id}`, post<JobView>("send", place, message));
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    const refuse = (index: number, problem: Partial<Entry>): void => {
      setProblems(problem);
      focus(index);
    };
    const isAtLabel = document.activeElement === form.current!.querySelector("input");
    if (!sign) refuse(0, { label: "No label has this name. Is it switched on?" });
    else if (entry.sku.trim() === "") refuse(1, isAtLabel ? {} : { sku: "Type or scan a code" });
    else if (model.signs.has(entry.sku.trim())) refuse(1, { sku: "That is a label's code" });
    else if (entry.price.trim() && !entry.name.trim()) refuse(2, { name: "A price needs a name" });
    else pair(sign).catch(({ message }: Error) => refuse(1, { sku: message }));
  };

  const input = (key: keyof Entry) => ({
    value: entry[key],
    problem: problems[key],
    onChange: set(key),
    ...scanning === key && { hint: "Reading the photo…" },
  });
  const typed = entry.label.trim().toLowerCase();
  const spare = model.sorted().filter(({ id, product }) =>
    !product && id.toLowerCase().includes(typed)
  );
  return (
    <Dialog kind="tool" title="Pair a label with a product" onClose={onClose}>
      <form ref={form} class="fields" onSubmit={submit}>
        <div role="status">
          {done && (
            <Notice tone={done.tone} title={done.title}>
              {done.text && <p>{done.text}</p>}
              {done.text && <Button kind="link" onClick={onPrices}>Send a price list</Button>}
            </Notice>
          )}
        </div>
        {follower.notice}
        <Input
          label="Label"
          type="code"
          hint="Type its name, or scan the code on its screen."
          suggestions={spare.slice(0, MOST_SUGGESTIONS).map(({ id }) => id)}
          {...input("label")}
        >
          <FileButton accept="image/*" isCamera onFile={scan("label")}>Scan label</FileButton>
        </Input>
        {sign
          ? (
            <div class="found">
              <Screen picture={sign.screen} alt={`What ${sign.id} shows`} absence="No picture" />
              <div>
                <p>{describe(sign)}</p>
                {sign.product && (
                  <Button
                    kind="link"
                    onClick={() =>
                      post("unpair", { sign: sign.id }).catch(({ message }: Error) =>
                        setProblems({ label: message })
                      )}
                  >
                    Unpair
                  </Button>
                )}
              </div>
            </div>
          )
          : (
            <Button
              kind="link"
              onClick={() => follower.follow("Show the codes for 30 seconds", post("codes", {}))}
            >
              Show the codes on new labels
            </Button>
          )}
        <Input
          label="Product code"
          type="code"
          hint="Its barcode, or its SKU as your price list has it."
          {...input("sku")}
        >
          <FileButton accept="image/*" isCamera onFile={scan("sku")}>Scan product</FileButton>
        </Input>
        <div class="pair">
          <Input label="Product name" placeholder="Optional" {...input("name")} />
          <Input label="Price" placeholder="Optional, as £1.29" {...input("price")} />
        </div>
        <p class="hint">With a name and a price, the label shows them at once.</p>
        <button type="submit" class="primary" disabled={!model.isLive}>Pair</button>
      </form>
    </Dialog>
  );
}

/** A phone starts what is typed with a capital. */
function findSign(name: string): SignView | undefined {
  const alike = model.sorted().filter(({ id }) => id.toLowerCase() === name.toLowerCase());
  return model.signs.get(name) ?? (alike.length === 1 ? alike[0] : undefined);
}

function describe(sign: SignView): string {
  const { product } = sign;
  if (product) return `Paired with ${describeProduct(product)}.`;
  const shown = shownBy(sign);
  return shown ? `Not paired. It shows “${shown.name}”.` : "Not paired yet.";
}

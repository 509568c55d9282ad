import { didYouMean, quote } from "../../schemas/nearest.ts";
import type { Fleet } from "../fleet/fleet.ts";
import { getPairs, type Pair, pair, unpair } from "../fleet/shop/pairs.ts";
import { printable } from "../system/log.ts";
import { UsageError } from "../system/usage_error.ts";
import { type CliCommand, defineCommand, type Flags, required } from "./command.ts";
import { BROKER_FLAGS, JSON_FLAG } from "./flags.ts";
import { compareIds, counted, nameFlag, openFleet } from "./fleet_support.ts";
import { FILE_FLAGS, openPairs } from "./price_list.ts";
import { tellWarnings, unlessRejected } from "./report.ts";
import { formatTable, print, printJson, tell } from "./terminal.ts";

const FLAGS = {
  name: { value: "TEXT", help: "What people call the sign or its product" },
  file: { value: "FILE", help: "A CSV file or a workbook with the columns sign, sku and name" },
  clear: { help: "Remove the sign's pair" },
  ...FILE_FLAGS,
  ...BROKER_FLAGS,
  ...JSON_FLAG,
} as const;

type PairFlags = Flags<typeof FLAGS>;

export const command: CliCommand = defineCommand({
  usage: "[SIGN SKU | SIGN --clear | --file FILE]",
  flags: FLAGS,
  operands: 2,
  examples: [
    'placard pair shelf-1 MILK-1L --name "Whole milk"',
    "placard pair --file signs.csv",
    "placard pair",
  ],
  run: (flags, [sign, sku]) =>
    unlessRejected(flags.json, () => run(flags, nameFlag(sign, "SIGN"), sku)),
});

async function run(
  flags: PairFlags,
  sign: string | undefined,
  sku: string | undefined,
): Promise<number> {
  const { file, clear, name } = flags;
  if ((file !== undefined && (sign ?? clear) !== undefined) || (clear && sku !== undefined)) {
    throw new UsageError("Give one of SIGN SKU, SIGN --clear and --file; --help shows examples");
  }
  if (name !== undefined || (sign !== undefined && !clear)) required(sku, "SKU");
  if (clear) required(sign, "SIGN");
  const given = file !== undefined
    ? await openPairs(file, flags)
    : sign !== undefined && sku !== undefined
    ? [{ sign, sku, name }]
    : [];

  await using fleet = await openFleet(flags);
  const before = new Map((await getPairs(fleet)).map((one) => [one.sign, one]));
  if (clear) {
    await unpair(fleet, sign!);
    if (flags.json) printJson({ ok: true, pairs: [] });
    tell(
      printable(
        `${sign} ${before.has(sign!) ? "is no longer paired; what it shows stays" : "had no pair"}`,
      ),
    );
  } else if (given.length === 0) {
    list([...before.values()].sort((a, b) => compareIds(a.sign, b.sign)), flags);
  } else {
    await pair(fleet, given);
    if (flags.json) printJson({ ok: true, pairs: given });
    report(given, before, fleet);
  }
  return 0;
}

function list(pairs: readonly Pair[], { json }: PairFlags): void {
  if (json) return printJson(pairs);
  if (pairs.length === 0) return tell('No sign is paired; "placard pair SIGN SKU" pairs one');
  print(
    formatTable([
      ["SIGN", "SKU", "NAME"],
      ...pairs.map(({ sign, sku, name = "" }) => [sign, sku, name]),
    ]),
  );
}

function report(pairs: readonly Pair[], before: ReadonlyMap<string, Pair>, { signs }: Fleet): void {
  tellWarnings(
    pairs.filter(({ sign }) => !signs.has(sign)).map(({ sign }) => {
      const hint = pairs.length === 1 ? didYouMean(sign, signs.keys()) : "";
      return { subject: sign, text: `No such sign has been seen on the broker${hint}` };
    }),
  );
  tellWarnings(pairs.flatMap(({ sign, sku }) => {
    const old = before.get(sign)?.sku ?? sku;
    return old === sku
      ? []
      : [{ subject: sign, text: `It was paired with ${quote(old)}, and may still show that` }];
  }));
  tell(
    `Paired ${counted(pairs.length, "sign")}. A sign shows its product from the next rollout on`,
  );
}

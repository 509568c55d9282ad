import { parseArgs } from "node:util";
import { didYouMean, quote } from "../../schemas/nearest.ts";
import { UsageError } from "../system/usage_error.ts";

/** A flag. One that names a `value`, such as "FILE", takes text; any other is a switch. */
export interface Flag {
  readonly value?: string;
  readonly help: string;
  /** Whether it may be given several times, which makes its value a list. */
  readonly multiple?: true;
}

type FlagTable = Readonly<Record<string, Flag>>;

/** The flags that were given. */
export type Flags<Table extends FlagTable> = {
  readonly [name in keyof Table]?: Table[name] extends { multiple: true } ? string[]
    : Table[name] extends { value: string } ? string
    : boolean;
};

export interface CommandSpec<Table extends FlagTable> {
  /** What follows the command's name, such as `FILE --panel ID`. */
  readonly usage: string;
  readonly flags: Table;
  /** How many arguments may follow that are no flags. Default: none. */
  readonly operands?: number;
  readonly examples: readonly string[];
  /** Resolves to the exit code. What it throws is printed with no stack trace. */
  run(flags: Flags<Table>, operands: readonly string[]): number | Promise<number>;
}

/** A subcommand of `placard`. */
export interface CliCommand {
  help(name: string, summary: string): string;
  run(args: readonly string[]): number | Promise<number>;
}

/** Makes a subcommand, with its help and the parsing of its flags, from a description. */
export function defineCommand<const Table extends FlagTable>(spec: CommandSpec<Table>): CliCommand {
  return {
    help: (name, summary) => helpText(name, summary, spec),
    run: (args) => {
      const { flags, operands } = parse(args, spec.flags);
      const extra = operands[spec.operands ?? 0];
      if (extra !== undefined) throw new UsageError(`Unexpected argument ${quote(extra)}`);
      return spec.run(flags as Flags<Table>, operands);
    },
  };
}

/** Returns a flag's or an operand's value, or throws a {@linkcode UsageError} that names it. */
export function required<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw new UsageError(`Missing ${name}; --help shows an example`);
  return value;
}

/** Returns a flag's value as a whole number within bounds. */
export function wholeNumber(text: string, flag: string, min: number, max: number): number {
  const value = /^[+-]?\d+$/.test(text) ? Number(text) : NaN;
  if (value >= min && value <= max) return value;
  throw new UsageError(
    `${flag}: Expected a whole number from ${min} to ${max}, not ${quote(text)}`,
  );
}

function parse(
  args: readonly string[],
  table: FlagTable,
): { flags: Record<string, string | string[] | boolean>; operands: string[] } {
  const options = Object.fromEntries(
    Object.entries(table).map((
      [name, { value }],
    ) => [name, { type: value === undefined ? "boolean" : "string" } as const]),
  );
  // Not strict, so that the errors are ours and a value may be a negative number.
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const flags: Record<string, string | string[] | boolean> = {};
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value, inlineValue } = token;
    if (!Object.hasOwn(table, name)) {
      const known = Object.keys(table).map((flag) => `--${flag}`);
      throw new UsageError(`Unknown flag ${quote(rawName)}${didYouMean(rawName, known)}`);
    }
    const wanted = table[name]?.value;
    const isList = table[name]?.multiple;
    if (name in flags && !isList) throw new UsageError(`${rawName} is given twice`);
    if (!wanted && value !== undefined) throw new UsageError(`${rawName} takes no value`);
    if (wanted && (value === undefined || (!inlineValue && /^--[a-z]/.test(value)))) {
      throw new UsageError(`${rawName} needs a value: ${rawName} ${wanted}`);
    }
    flags[name] = isList ? [...flags[name] as string[] ?? [], value!] : value ?? true;
  }
  return { flags, operands: positionals };
}

function helpText(name: string, summary: string, spec: CommandSpec<FlagTable>): string {
  const rows = Object.entries({ ...spec.flags, help: { help: "Show this help" } as Flag })
    .map(([flag, { value = "", help }]) => ({ label: `--${flag} ${value}`.trim(), help }));
  const width = Math.max(...rows.map(({ label }) => label.length));
  return [
    summary,
    "",
    `Usage: placard ${name} ${spec.usage}`.trimEnd(),
    "",
    "Flags:",
    ...rows.map(({ label, help }) => `  ${label.padEnd(width)}  ${help}`),
    "",
    spec.examples.length > 1 ? "Examples:" : "Example:",
    ...spec.examples.map((example) => `  ${example}`),
  ].join("\n");
}

import { hostname } from "node:os";
import { dirname, resolve } from "node:path";
import { parse as parseToml, TomlDate, TomlError } from "smol-toml";
import { check } from "../../schemas/check.ts";
import { type Config, configSchema, type MqttConfig, mqttSchema } from "../../schemas/config.ts";
import { decodeUngarbled } from "../../schemas/garble.ts";
import { describeProblem, Rejection } from "../../schemas/problem.ts";
import { exists, fileProblem } from "../system/files.ts";
import { UsageError } from "../system/usage_error.ts";
import { environmentOverrides, type Override } from "./environment.ts";
import { checkHardware } from "./hardware.ts";

const DEFAULT_FILE = "/etc/placard/placard.toml";

/** The key that each flag sets. */
const FLAG_KEYS = {
  "id": "id",
  "panel": "panel",
  "state-dir": "state_dir",
  "broker": "mqtt.url",
  "prefix": "mqtt.prefix",
  "username": "mqtt.username",
  "password-file": "mqtt.password_file",
  "ca-file": "mqtt.ca_file",
  "cert-file": "mqtt.cert_file",
  "key-file": "mqtt.key_file",
} as const;

/** The flags of a command line that bear on the configuration. */
export type ConfigFlags = {
  readonly [flag in keyof typeof FLAG_KEYS | "config"]?: string | undefined;
};

export interface LoadOptions {
  readonly env?: Readonly<Record<string, string>>;
  readonly warn?: (message: string) => void;
  /** Whether to read the board's own file when no other is named. Default: true. */
  readonly defaultFile?: boolean;
}

type Table = Record<string, unknown>;

/** All settings as given, unchecked, and who gave each. */
interface Settings {
  readonly table: Table;
  sourceOf(key: string): string | undefined;
}

/**
 * Returns a sign's configuration. Flags override the environment, which overrides the file.
 *
 * @throws {UsageError} that names each wrong key, and where it was set.
 */
export function loadConfig(flags: ConfigFlags, options: LoadOptions = {}): Config {
  const settings = gather(flags, options);
  return explained(settings, () => {
    const config = check(configSchema, { id: hostname(), panel: "", ...settings.table });
    checkHardware(config);
    return config;
  });
}

/** Returns the `[mqtt]` table alone, for a controller. It reads a file only if told to. */
export function loadMqttConfig(flags: ConfigFlags, options: LoadOptions = {}): MqttConfig {
  const settings = gather(flags, { ...options, defaultFile: false });
  return explained(settings, () => check(mqttSchema, settings.table.mqtt ?? {}, "mqtt"));
}

function explained<T>(settings: Settings, load: () => T): T {
  try {
    return load();
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    const lines = error.errors.map((problem) => {
      const source = settings.sourceOf(problem.path);
      return `${source === undefined ? "" : `${source}: `}${describeProblem(problem)}`;
    });
    throw new UsageError(lines.join("\n"));
  }
}

function gather(flags: ConfigFlags, options: LoadOptions): Settings {
  const { env = Deno.env.toObject(), warn = (): void => {}, defaultFile = true } = options;
  const named = flags.config ?? (env.PLACARD_CONFIG || undefined);
  const file = named ?? (defaultFile && exists(DEFAULT_FILE) ? DEFAULT_FILE : undefined);
  const table = file === undefined ? {} : readTable(file);

  const overrides: Override[] = [
    { key: "mqtt.url", value: env.PLACARD_BROKER || undefined, source: "PLACARD_BROKER" },
    ...environmentOverrides(env, warn),
    ...Object.entries(FLAG_KEYS).map(([flag, key]) => (
      { key, value: flags[flag as keyof ConfigFlags], source: `--${flag}` }
    )),
  ].filter(({ value }) => value !== undefined);
  for (const { key, value } of overrides) {
    // A password and its file are one setting, so a later source of either replaces both.
    if (key === "mqtt.password") assign(table, "mqtt.password_file", undefined);
    if (key === "mqtt.password_file") assign(table, "mqtt.password", undefined);
    assign(table, key, value);
  }
  return {
    table,
    sourceOf: (path) => overrides.findLast(({ key }) => path.split("[")[0] === key)?.source ?? file,
  };
}

function assign(table: Table, key: string, value: unknown): void {
  const [name = "", ...rest] = key.split(".");
  if (rest.length === 0) table[name] = value;
  else if (isTable(table[name] ??= {})) assign(table[name] as Table, rest.join("."), value);
}

function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function readTable(file: string): Table {
  let table: Table;
  try {
    table = parseToml(decodeUngarbled(Deno.readFileSync(file)));
  } catch (error) {
    if (!(error instanceof TomlError)) {
      throw new UsageError(`Cannot read the configuration ${file}: ${fileProblem(error)}`);
    }
    // The rest of the parser's message quotes the file, which may hold a password.
    throw new UsageError(`${file}:${error.line}:${error.column}: ${error.message.split("\n")[0]}`);
  }
  normalize(table, dirname(file));
  return table;
}

/** Makes paths relative to the file's own folder, and TOML's bare times into text. */
function normalize(table: Table, folder: string): void {
  const locate = (path: unknown): unknown =>
    typeof path === "string" && path !== "" ? resolve(folder, path) : path;
  for (const [key, value] of Object.entries(table)) {
    if (value instanceof TomlDate) table[key] = value.toISOString().replace(/\.0+$/, "");
    else if (isTable(value)) normalize(value, folder);
    else if (/^(path|state_dir|\w+_file)$/.test(key)) table[key] = locate(value);
    else if (key === "fonts" && Array.isArray(value)) table[key] = value.map(locate);
  }
}

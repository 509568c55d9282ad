import { accessSync, constants, existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { PANELS } from "../../../drivers/panels/mod.ts";
import type { Config } from "../../../schemas/config.ts";
import { quote } from "../../../schemas/nearest.ts";
import { messageOf } from "../../../schemas/problem.ts";
import { ANY_INKY } from "../../config/hardware.ts";
import { type ConfigFlags, loadConfig, type LoadOptions } from "../../config/load.ts";
import { fileProblem } from "../../system/files.ts";
import { UsageError } from "../../system/usage_error.ts";
import { failed, type Finding, ok } from "./finding.ts";

/** Each NAME.toml here belongs to a unit. */
const CONFIG_FOLDER = "/etc/placard";
export const CONFIGURATION = "configuration";

/** A sign's configuration, as far as it could be read. */
export interface Setup {
  readonly finding: Finding;
  /** Also present if only the panel is wrong, so that the board can still be checked. */
  readonly config?: Config | undefined;
  /** The file, if a unit of the package reads it. */
  readonly unitFile?: string | undefined;
}

/** Reads the configuration as `placard run` would. */
export function readSetup(flags: ConfigFlags, options: LoadOptions): Setup {
  const named = flags.config ?? Deno.env.get("PLACARD_CONFIG");
  const file = resolve(named || join(CONFIG_FOLDER, "placard.toml"));
  const unitFile = dirname(file) === CONFIG_FOLDER && existsSync(file) ? file : undefined;
  try {
    const config = loadConfig(flags, options);
    const finding = (unitFile && findClash(config, unitFile)) ||
      ok(CONFIGURATION, `The sign ${quote(config.id)} on ${describePanel(config)}`);
    return { finding, config, unitFile };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const fix = existsSync(file) ? `Edit ${file}` : "Name a file with --config, or give --panel";
    const finding = failed(CONFIGURATION, messageOf(error), fix);
    const standIn = PANELS.find(({ readable }) => readable)?.id;
    return { finding, config: tryConfig({ ...flags, panel: standIn }), unitFile };
  }
}

function describePanel({ panel }: Config): string {
  return panel === ANY_INKY ? "the Inky that its EEPROM names" : `a ${panel}`;
}

function tryConfig(flags: ConfigFlags, options: LoadOptions = {}): Config | undefined {
  try {
    return loadConfig(flags, options);
  } catch {
    return undefined;
  }
}

/** Finds what a sign shares with another whose file is in the same folder, and may not. */
export function findClash(config: Config, file: string): Finding | undefined {
  for (const { name } of Deno.readDirSync(dirname(file))) {
    if (!name.endsWith(".toml") || name === basename(file)) continue;
    const other = tryConfig({ config: join(dirname(file), name) }, { env: {} });
    if (other?.id === config.id) {
      const detail = `${name} has the same id, ${quote(config.id)}`;
      return failed(CONFIGURATION, detail, `Give this sign an id of its own in ${file}`);
    }
    if (other?.wiring.spi === config.wiring.spi) {
      const fix = `Wire CS to another chip select, and set wiring.spi in ${file}`;
      return failed(CONFIGURATION, `${name} also uses ${config.wiring.spi}`, fix);
    }
  }
  return undefined;
}

/** Checks that the state can be kept, without making or changing anything. */
export function checkState(folder: string): Finding {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  const files = isFolder(folder) ? listReadable(folder) : [];
  for (const path of [existing, ...files]) {
    try {
      if (!isFolder(existing)) throw new Error("Not a directory");
      accessSync(path, constants.R_OK | constants.W_OK);
    } catch (error) {
      const cause = /^E[A-Z]+: ([^,]+)/.exec(messageOf(error))?.[1] ?? fileProblem(error);
      const fix = path === existing
        ? 'Run "sudo placard doctor", or set state_dir to a folder that this user can write'
        : `Give it to the sign's user: sudo chown -R --reference=${folder} ${folder}`;
      return failed("state", `Cannot write ${path}: ${cause}`, fix);
    }
  }
  return ok("state", `It can be kept in ${folder}`);
}

function isFolder(path: string): boolean {
  return existsSync(path) && Deno.statSync(path).isDirectory;
}

function listReadable(folder: string): string[] {
  try {
    return Array.from(Deno.readDirSync(folder)).filter(({ isFile }) => isFile)
      .map(({ name }) => join(folder, name));
  } catch {
    return []; // The check of the folder itself says why.
  }
}

/** Tells whether a running sign holds this state folder. */
export function isStateInUse(folder: string): boolean {
  try {
    using handle = Deno.openSync(folder);
    return !handle.tryLockSync(false);
  } catch {
    return false;
  }
}

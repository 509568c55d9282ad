import { join } from "node:path";
import { type BrokerOptions, Fleet, type RolloutReport } from "../../agent/fleet/mod.ts";
import { MINUTE, SECOND } from "../../schemas/time.ts";
import { until } from "../agent/fleet/stand_ins.ts";
import { type Mosquitto, startMosquitto } from "../system/mosquitto.ts";

const HERE = import.meta.dirname!;
const TEMPLATE = join(HERE, "../../examples/rollout/label.json");
const PRODUCTS = ["Whole milk", "Crème fraîche", "Greek yoghurt", "Mountain cheese", "Butter"];
/** The shipped limits, without the listeners that need certificates and logins. */
export const BROKER_LIMITS = Deno.readTextFileSync(
  join(HERE, "../../deploy/mosquitto/placard.conf"),
)
  .split("\n").filter((line) => line.startsWith("max_"));
const CLOCK_TICKS = 100;
const decoder = new TextDecoder();

export const figure = (value: number, digits = 0): string =>
  value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** One run of `placard rollout`, in a process of its own. */
export interface Run extends RolloutReport {
  /** From the start of the process to its end, so with the check and the drawing of each row. */
  readonly seconds: number;
  readonly peakMiB: number;
  readonly cpuSeconds: number;
  /** What all the signs spent meanwhile. */
  readonly signsCpuSeconds: number;
}

/** Mosquitto and a fleet of 2.9" signs, all online. */
export interface Shop extends AsyncDisposable {
  readonly broker: Mosquitto;
  /** Rolls a price list out to every sign. Each `edition` has other prices. */
  rollOut(edition: number): Promise<Run>;
}

/** Opens a shop of real agents on the simulator, or of stand-ins that only answer. */
export async function openShop(
  kind: "agents" | "agents on disk" | "stand-ins",
  signs: number,
  persistence = false,
): Promise<Shop> {
  await using stack = new AsyncDisposableStack();
  const broker = stack.use(await startMosquitto({ persistence, lines: BROKER_LIMITS }));
  const pids: number[] = [];
  const processes = kind !== "stand-ins" ? Math.min(navigator.hardwareConcurrency, 4) : 1;
  const share = Math.ceil(signs / processes);
  for (let first = 0; first < signs; first += share) {
    const args = [
      kind,
      broker.url,
      String(first),
      String(Math.min(share, signs - first)),
      broker.folder,
    ];
    const child = script("fleet_signs.ts", args, { stdin: "piped" }).spawn();
    pids.push(child.pid);
    stack.defer(async () => {
      await child.stdin.close();
      await child.status;
    });
  }
  {
    await using fleet = await Fleet.connect({ broker: { url: broker.url } });
    const isUp = (): boolean => fleet.signs.values().every((sign) => sign.online && sign.status);
    await until(() => fleet.signs.size === signs && isUp(), 10 * MINUTE);
  }
  const owned = stack.move();
  return {
    broker,
    rollOut: (edition) =>
      rollOut(broker.folder, broker, priceList(signs, edition), { signPids: pids }),
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}

/** Whom else to measure in a rollout, and when to interrupt it as Ctrl-C does. */
export interface RunOptions {
  readonly signPids?: readonly number[];
  readonly limitMs?: number;
  /** Default: the shelf label of examples/rollout. */
  readonly template?: string;
  readonly flags?: readonly string[];
}

/** Runs `placard rollout` on a price list. Its files go into `folder`. */
export async function rollOut(
  folder: string,
  { url, fallbackUrls = [], username = "", password = "" }: BrokerOptions,
  csv: string,
  { signPids = [], limitMs = 10 * MINUTE, template = TEMPLATE, flags = [] }: RunOptions,
): Promise<Run> {
  const file = join(folder, "labels.csv");
  Deno.writeTextFileSync(file, csv);
  const args = [file, "--template", template, "--broker", url, "--json", ...flags];
  const env = {
    XDG_STATE_HOME: folder,
    PLACARD_MQTT_FALLBACK_URLS: fallbackUrls.join(),
    PLACARD_MQTT_USERNAME: username,
    PLACARD_MQTT_PASSWORD: password,
  };
  const signsCpu = (): number => signPids.reduce((sum, pid) => sum + cpuSecondsOf(pid), 0);
  const signsCpuBefore = signsCpu();
  const startedAt = performance.now();
  const child = script("fleet_controller.ts", args, { env, stdout: "piped", stderr: "piped" })
    .spawn();
  const limit = setTimeout(() => child.kill("SIGINT"), limitMs);
  const { stdout, stderr } = await child.output();
  clearTimeout(limit);
  const seconds = (performance.now() - startedAt) / SECOND;
  const log = decoder.decode(stderr).trim();
  const usage = log.split("\n").at(-1)!;
  if (!usage.startsWith('{"peakMiB"')) throw new Error(`The rollout failed:\n${log}`);
  const signsCpuSeconds = signsCpu() - signsCpuBefore;
  return { ...JSON.parse(decoder.decode(stdout)), ...JSON.parse(usage), seconds, signsCpuSeconds };
}

export function cpuSecondsOf(pid: number): number {
  const fields = Deno.readTextFileSync(`/proc/${pid}/stat`).split(") ")[1]!.split(" ");
  return (Number(fields[11]) + Number(fields[12])) / CLOCK_TICKS; // User and system time.
}

function script(name: string, args: string[], options: Deno.CommandOptions = {}): Deno.Command {
  const command = ["run", "-A", join(HERE, name), ...args];
  return new Deno.Command(Deno.execPath(), { ...options, args: command });
}

/** Every row differs from every other, and one in five is an offer. */
export function priceList(signs: number, edition: number): string {
  const rows = Array.from({ length: signs }, (_, index) => {
    const price = 0.99 + (index + edition) % 900 / 100;
    return [
      `shelf-${index}`,
      `${PRODUCTS[index % PRODUCTS.length]} no. ${index}`,
      "500 g",
      price.toFixed(2),
      index % 5 === 1 ? (price + 0.5).toFixed(2) : "",
      `€${(2 * price).toFixed(2)} / kg`,
      withCheckDigit(String(200_000_000_000 + index)),
    ].join();
  });
  return ["sign,name,detail,price,was,unit_price,barcode", ...rows].join("\n");
}

function withCheckDigit(digits: string): string {
  const sum = [...digits].reduce((total, digit, at) => total + Number(digit) * (at % 2 ? 3 : 1), 0);
  return `${digits}${(10 - sum % 10) % 10}`;
}

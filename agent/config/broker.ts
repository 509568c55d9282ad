import { join } from "node:path";
import type { MqttConfig } from "../../schemas/config.ts";
import { decodeText } from "../../schemas/text_encoding.ts";
import type { BrokerOptions } from "../bus/mqtt.ts";
import { exists, fileProblem } from "../system/files.ts";
import { UsageError } from "../system/usage_error.ts";

/** The name under which systemd hands the password over. */
const CREDENTIAL = "mqtt-password";

/** Returns the name of a sign's session, unless `mqtt.client_id` gives another. */
export function defaultClientId(prefix: string, sign: string): string {
  return `${prefix}-${sign}`;
}

/**
 * Reads the files that the `[mqtt]` table names.
 *
 * @throws {UsageError} if one cannot be read, or is not what its key says.
 */
export function brokerOptions(mqtt: MqttConfig): BrokerOptions {
  const options = {
    url: mqtt.url,
    fallbackUrls: mqtt.fallback_urls,
    alpn: mqtt.alpn,
    username: mqtt.username,
    password: readPassword(mqtt),
    ca: readPem("ca_file", mqtt.ca_file),
    cert: readPem("cert_file", mqtt.cert_file),
    key: readPem("key_file", mqtt.key_file),
    keepaliveMs: mqtt.keepalive,
  };
  const url = new URL(mqtt.url);
  if (options.password !== undefined && !options.username && !url.username) {
    throw new UsageError("mqtt.username: Missing: a password needs a username");
  }
  if ((options.ca ?? options.cert) !== undefined && !["mqtts:", "wss:"].includes(url.protocol)) {
    throw new UsageError("mqtt.url: Certificates are set, so expected mqtts:// or wss://");
  }
  if (mqtt.alpn !== undefined && url.protocol !== "mqtts:") {
    throw new UsageError("mqtt.url: mqtt.alpn is set, so expected mqtts://");
  }
  if (mqtt.fallback_urls?.some((other) => new URL(other).protocol !== url.protocol)) {
    throw new UsageError(`mqtt.fallback_urls: Expected ${url.protocol}//, as in mqtt.url`);
  }
  return options;
}

function readPassword({ password, password_file }: MqttConfig): string | undefined {
  if (password !== undefined && password_file !== undefined) {
    throw new UsageError("mqtt.password: Set password or password_file, not both");
  }
  const file = password_file ?? credentialFile();
  if (password !== undefined || file === undefined) return password;
  return readText("password_file", file).replace(/(?<!\n)\n+$/, "") || undefined;
}

function credentialFile(): string | undefined {
  const folder = Deno.env.get("CREDENTIALS_DIRECTORY");
  return folder && exists(join(folder, CREDENTIAL)) ? join(folder, CREDENTIAL) : undefined;
}

function readPem(key: string, file: string | undefined): string | undefined {
  if (file === undefined) return undefined;
  const text = readText(key, file);
  if (text.includes("-----BEGIN ")) return text;
  throw new UsageError(`mqtt.${key}: Expected PEM, which starts with -----BEGIN, in ${file}`);
}

function readText(key: string, file: string): string {
  try {
    return decodeText(Deno.readFileSync(file));
  } catch (error) {
    throw new UsageError(`mqtt.${key}: Cannot read ${file}: ${fileProblem(error)}`);
  }
}

import type { DataConfig } from "../../schemas/config.ts";
import type { Source } from "../../schemas/data.ts";
import { didYouMean, quote } from "../../schemas/nearest.ts";
import { hashPayload } from "../../schemas/payload_id.ts";
import { joinPath, messageOf, type Problem, Rejection } from "../../schemas/problem.ts";
import { fetchData } from "./data/fetch.ts";
import type { DrawOptions } from "./message.ts";
import type { DrawnMessage } from "./process/protocol.ts";
import { renderProcess } from "./process/render_process.ts";

/** What a preview is drawn for, and where a template's data comes from. */
export interface PreviewOptions extends Omit<DrawOptions, "readSource"> {
  /** The origins that a source's url may name. Default: none, so nothing is fetched. */
  readonly allow?: readonly string[] | undefined;
  readonly headers?: DataConfig["headers"] | undefined;
  /** Data by the name of its source, which takes the place of the topic or the url. */
  readonly given?: ReadonlyMap<string, Uint8Array> | undefined;
  /** Returns a topic's value, such as its retained message, or nothing. */
  readonly readTopic?: ((topic: string) => Promise<Uint8Array | undefined>) | undefined;
}

/**
 * Draws any payload as a sign would, in the drawing process. A template's source that cannot be
 * had is empty, with a warning at `data.NAME`.
 *
 * @throws {Rejection} if a sign would reject the message.
 */
export async function preview(payload: Uint8Array, options: PreviewOptions): Promise<DrawnMessage> {
  const { allow = [], headers = {}, given = new Map(), readTopic, ...format } = options;
  const read = async ({ name, kind, address }: Source): Promise<Uint8Array> => {
    if (given.has(name)) return given.get(name)!;
    if (kind === "url") return (await fetchData(address, { allow, headers })).body!;
    const value = await readTopic?.(address);
    if (!value?.length) throw new Error(`there is no value for the topic ${quote(address)}`);
    return value;
  };

  // The first drawing finds the mistakes and the sources, so that no server holds up the process.
  const bare = await renderProcess.draw(payload, format);
  const sources = bare.template?.sources ?? [];
  const names = sources.map(({ name }) => name);
  const stray = given.keys().find((name) => !names.includes(name));
  if (stray !== undefined) {
    const message = `The message has no topic or url named ${quote(stray)}`;
    throw Rejection.at("data", message + didYouMean(stray, names));
  }

  const values = new Map<string, Uint8Array>();
  const missing = await Promise.all(
    sources.map((source) =>
      read(source).then((bytes): Problem[] => (values.set(source.name, bytes), []), (error) => {
        const message = `Empty in this preview: ${messageOf(error)}`;
        return [{ path: joinPath("data", source.name), message }];
      })
    ),
  );
  const drawn = values.size === 0 ? bare : await renderProcess.draw(payload, {
    ...format,
    readSource({ name }) {
      const bytes = values.get(name);
      return Promise.resolve(bytes && { digest: hashPayload(bytes), bytes });
    },
  });
  return { ...drawn, warnings: [...missing.flat(), ...drawn.warnings] };
}

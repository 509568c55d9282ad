import { messageOf, Rejection } from "../../../schemas/problem.ts";
import type { Context } from "../widget.ts";
import { decodeImageData, isDataUri } from "./data.ts";
import { openPicture, type SourceImage } from "./picture.ts";

/** Where a picture comes from. */
export type Origin = { readonly data: string | Uint8Array } | { readonly url: string };

async function read(origin: Origin, context: Context, path: string): Promise<Uint8Array> {
  if ("data" in origin) {
    return typeof origin.data === "string" ? decodeImageData(origin.data, path) : origin.data;
  }
  if (isDataUri(origin.url)) return decodeImageData(origin.url, path);
  if (context.fetchImage === undefined) {
    throw Rejection.at(path, "This sign fetches no images; list the origin in images.allow");
  }
  try {
    return await context.fetchImage(origin.url);
  } catch (error) {
    throw Rejection.at(path, messageOf(error));
  }
}

/** Gets and checks the picture that the field at `path` names. */
export async function loadPicture(
  origin: Origin,
  context: Context,
  path: string,
): Promise<SourceImage> {
  const picture = await openPicture(await read(origin, context, path), path);
  for (const warning of picture.warnings) context.warn(warning, path);
  return picture;
}

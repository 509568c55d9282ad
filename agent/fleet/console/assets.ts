import { stripTypeScriptTypes } from "node:module";
import { extname } from "node:path";

const PAGE_FOLDER = new URL("./page/", import.meta.url);
/** The modules outside its folder that the page imports. They import only each other. */
const SHARED_MODULES = ["image_format.ts", "text_encoding.ts", "topics.ts"];
const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".ts": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** One file of the page. */
export interface Asset {
  readonly type: string;
  readonly text: string;
}

/** Reads the page's files once, by their address, so that no request ever names a file. */
export async function loadAssets(): Promise<ReadonlyMap<string, Asset>> {
  const assets = new Map<string, Asset>();
  const add = async (address: string, file: URL): Promise<void> => {
    const extension = extname(file.pathname);
    const type = TYPES[extension];
    if (type === undefined) return;
    const source = await Deno.readTextFile(file);
    const text = extension === ".ts" ? stripTypeScriptTypes(source) : source;
    assets.set(address, { type, text });
  };
  for await (const { name } of Deno.readDir(PAGE_FOLDER)) {
    await add(name === "index.html" ? "/" : `/page/${name}`, new URL(name, PAGE_FOLDER));
  }
  for (const name of SHARED_MODULES) {
    await add(`/schemas/${name}`, new URL(`../../../schemas/${name}`, import.meta.url));
  }
  return assets.set("/", withPreloads(assets.get("/")!, [...assets.keys()]));
}

/** Names every module up front, which spares the browser a round trip for each level of imports. */
function withPreloads({ type, text }: Asset, addresses: readonly string[]): Asset {
  const links = addresses.filter((address) => extname(address) === ".ts")
    .map((address) => `<link rel="modulepreload" href="${address}">`);
  return { type, text: text.replace("</head>", `${links.join("")}</head>`) };
}

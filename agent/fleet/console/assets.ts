import { extname, posix } from "node:path";
import { transform } from "sucrase";

const PAGE_FOLDER = new URL("./page/", import.meta.url);
/** The modules outside its folder that the page imports. They import only each other. */
const SHARED_MODULES = ["bare_node.ts", "image_format.ts", "text_encoding.ts", "topics.ts"];
const LIBRARIES = ["preact", "preact/hooks", "preact/jsx-runtime"];
const SCRIPT = "text/javascript; charset=utf-8";
const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".ts": SCRIPT,
  ".tsx": SCRIPT,
  ".svg": "image/svg+xml",
};

/** One file of the page. */
export interface Asset {
  readonly type: string;
  readonly text: string;
}

let loading: Promise<ReadonlyMap<string, Asset>> | undefined;

/** Reads the page's files once, by their address, so that no request ever names a file. */
export function loadAssets(): Promise<ReadonlyMap<string, Asset>> {
  return loading ??= readAssets();
}

async function readAssets(): Promise<Map<string, Asset>> {
  const assets = new Map<string, Asset>();
  const add = async (address: string, file: URL): Promise<void> => {
    const type = TYPES[extname(address) || ".html"];
    if (type === undefined) return;
    const source = await Deno.readTextFile(file);
    assets.set(address, { type, text: type === SCRIPT ? compile(source, address) : source });
  };
  const addFolder = async (path: string): Promise<void> => {
    for await (const { name, isDirectory } of Deno.readDir(new URL(path, PAGE_FOLDER))) {
      const file = new URL(path + name, PAGE_FOLDER);
      if (isDirectory) await addFolder(`${path}${name}/`);
      else if (name === "index.html") await add("/", file);
      else if (extname(name)) await add(`/page/${path}${name}`, file);
    }
  };
  await addFolder("");
  for (const name of SHARED_MODULES) {
    await add(`/schemas/${name}`, new URL(`../../../schemas/${name}`, import.meta.url));
  }
  for (const name of LIBRARIES) {
    const source = await Deno.readTextFile(new URL(import.meta.resolve(name)));
    const text = linkLibraries(source).replace(/^\/\/# sourceMappingURL=.*/m, "");
    assets.set(`/lib/${name}.js`, { type: SCRIPT, text });
  }
  return assets.set("/", withPreloads(assets));
}

function compile(source: string, filePath: string): string {
  const { code } = transform(source, {
    transforms: filePath.endsWith(".tsx") ? ["typescript", "jsx"] : ["typescript"],
    jsxRuntime: "automatic",
    jsxImportSource: "preact",
    production: true,
    disableESTransforms: true,
    filePath,
  });
  return linkLibraries(code);
}

/** An import map would be inline code, which the policy forbids. */
function linkLibraries(code: string): string {
  return code.replace(/\bfrom ?"(preact[\w/-]*)"/g, 'from "/lib/$1.js"');
}

/** Names the wall's modules up front, which spares a round trip for each level of imports. */
function withPreloads(assets: ReadonlyMap<string, Asset>): Asset {
  const modules = new Set(["/page/main.tsx"]);
  for (const address of modules) {
    for (const [, path] of assets.get(address)?.text.matchAll(/\bfrom "([./][^"]+)"/g) ?? []) {
      modules.add(posix.resolve(posix.dirname(address), path!));
    }
  }
  const links = [...modules].map((address) => `<link rel="modulepreload" href="${address}">`);
  const { type, text } = assets.get("/")!;
  return { type, text: text.replace("</head>", `${links.join("")}</head>`) };
}

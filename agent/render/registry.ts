import type { LeafNode } from "../../schemas/content.ts";
import { once } from "./cache.ts";
import type { Context, Widget } from "./widget.ts";

interface NodeModule<Node> {
  prepare(node: Node, context: Context): Widget | Promise<Widget>;
}

type Loaders = { [Node in LeafNode as Node["type"]]: () => Promise<NodeModule<Node>> };

/** Imported on first use, so that a sign holds only the libraries that its content needs. */
const LOADERS: Loaders = {
  "text": once(() => import("./nodes/text.ts")),
  "markdown": once(() => import("./nodes/markdown.ts")),
  "header": once(() => import("./nodes/header.ts")),
  "stat": once(() => import("./nodes/stat.ts")),
  "image": once(() => import("./nodes/image.ts")),
  "qr": once(() => import("./nodes/qr.ts")),
  "barcode": once(() => import("./nodes/barcode.ts")),
  "icon": once(() => import("./nodes/icon.ts")),
  "table": once(() => import("./nodes/table.ts")),
  "chart": once(() => import("./nodes/chart.ts")),
  "progress": once(() => import("./nodes/progress.ts")),
  "shelf-label": once(() => import("./nodes/shelf_label.ts")),
  "canvas": once(() => import("./nodes/canvas.ts")),
};

/** Makes a node ready to be measured and drawn. */
export async function prepareWidget(node: LeafNode, context: Context): Promise<Widget> {
  const module: NodeModule<LeafNode> = await LOADERS[node.type]();
  return await module.prepare(node, context);
}

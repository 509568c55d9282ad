import assert from "node:assert/strict";

const HEAVY = {
  sharp: /\/sharp\//,
  bmp: /\/bmp-ts\//,
  barcodes: /\/bwip-js\//,
  qr: /\/lean-qr\//,
  markdown: /\/markdown-it\//,
  pictures: /\/render\/image\//,
  codes: /\/render\/codes\//,
  icons: /\/render\/icons\//,
  canvas: /\/render\/canvas\//,
};

/** Draws each payload in turn in a new process, where the debugger names each script that loads. */
const PROGRAM = `
  import { Session } from "node:inspector";
  import { drawMessage } from "${import.meta.resolve("../../../agent/render/message.ts")}";
  import { parsePayload } from "${import.meta.resolve("../../../schemas/payload.ts")}";
  const scripts = [];
  const session = new Session();
  session.connect();
  session.on("Debugger.scriptParsed", ({ params }) => scripts.push(params.url));
  session.post("Debugger.enable");
  for (const payload of Deno.args) {
    const message = parsePayload(new TextEncoder().encode(payload));
    await drawMessage(message, { width: 200, height: 200, colors: ["white", "black"] });
    console.log(scripts.splice(0).join(" "));
  }
`;

Deno.test("a sign that shows only text never loads the image or barcode code", async () => {
  const gif = "R0lGODlhAQABAIAAAAAAAP///ywAAAAAAQABAAACAUQAOw==";
  const steps: [unknown, string[]][] = [
    ["Back at 3", []],
    [{ type: "column", children: ["Closed", { type: "text", text: "Sorry" }] }, []],
    [
      { type: "column", children: [{ type: "header", title: "A" }, { type: "stat", value: 1 }] },
      [],
    ],
    [{ type: "markdown", text: "**A**" }, ["markdown"]],
    [{ type: "qr", data: "A" }, ["qr", "codes"]],
    [{ type: "barcode", format: "code128", data: "A" }, ["barcodes", "codes"]],
    [{ type: "image", data: gif }, ["sharp", "pictures"]],
  ];
  const payloads = steps.map(([content]) => JSON.stringify({ content }));
  const { stdout, stderr, success } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", PROGRAM, ...payloads],
    cwd: import.meta.dirname!,
    signal: AbortSignal.timeout(60_000),
  }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
  const loaded = new TextDecoder().decode(stdout).trimEnd().split("\n").map((scripts) =>
    Object.entries(HEAVY).flatMap(([name, path]) => path.test(scripts) ? name : [])
  );
  assert.deepEqual(loaded, steps.map(([, names]) => names));
});

import assert from "node:assert/strict";
import { Ajv2020 } from "ajv/dist/2020.js";
import { LIVE_EXAMPLES } from "../../examples/live/mod.ts";
import { EXAMPLES } from "../../examples/mod.ts";
import { check } from "../../schemas/check.ts";
import { contentSchema } from "../../schemas/content.ts";
import { parsePayload } from "../../schemas/payload.ts";
import { placard } from "../sign_process.ts";

function problemsOf(leaf) {
  const tree = { type: "column", children: ["a", { type: "row", children: [leaf] }] };
  try {
    check(contentSchema, tree, "content");
  } catch (error) {
    return error.errors;
  }
  return [];
}

Deno.test("A mistake deep in a tree gives one error, at its own path", () => {
  const mistakes = [
    [{ type: "text", text: "a", size: "big" }, ".size", /"fit"/],
    [{ type: "text", text: "a", size: 2 }, ".size", /at least 6/],
    [{ type: "text", text: "a", colour: "red" }, ".colour", /"color"/],
    [{ type: "text", text: "a", width: "wide" }, ".width", /percentage/],
    [{ type: "text", text: "a", padding: [1, -2] }, ".padding[1]", /at least 0/],
    [{ type: "text" }, ".text", /Missing/],
    [{ type: "colum", children: [] }, ".type", /"column"\?/],
    [{ text: "a" }, ".type", /Missing/],
    [{ type: "table", rows: [["a"], ["b", { text: "c", bold: 1 }]] }, ".rows[1][1].bold", /true/],
    [{ type: "chart", values: [1, "two"] }, ".values[1]", /a number/],
    [{ type: "progress", value: 101 }, ".value", /at most 100/],
    [{ type: "shelf-label", name: "Milk" }, ".price", /Missing/],
    [{ type: "image" }, "", /"data" or "url"/],
    [{ type: "qr", data: 2 ** 60 }, ".data", /in quotes/],
    [{ type: "barcode", format: "code128", data: 2 ** 60 }, ".data", /in quotes/],
    [{ type: "shelf-label", name: "Milk", price: 1, barcode: 2 ** 60 }, ".barcode", /in quotes/],
    [null, "", /not null/],
  ];
  for (const [leaf, field, reason] of mistakes) {
    const problems = problemsOf(leaf);
    assert.deepEqual(problems.map(({ path }) => path), [`content.children[1].children[0]${field}`]);
    assert.match(problems[0].message, reason);
  }
});

Deno.test("placard schema prints a JSON Schema for editors", async (test) => {
  const schema = JSON.parse((await placard("schema")).out);
  const accepts = new Ajv2020({ allowUnionTypes: true, code: { optimize: false } }).compile(schema);

  await test.step("that accepts every example", () => {
    for (const { name, file } of [...EXAMPLES, ...LIVE_EXAMPLES]) {
      assert(accepts(JSON.parse(Deno.readTextFileSync(file))), name);
    }
  });

  await test.step("that judges a bare node as a sign does", () => {
    const good = [
      { type: "text", text: "a", $schema: "message.schema.json", priority: 2 },
      { type: "qr", data: "https://example.com" },
      { type: "row", children: ["a", { type: "icon", name: "wifi" }] },
      { type: "progress", value: "{{ level }}", data: { level: { topic: "tank/level" } } },
    ];
    const bad = [
      { type: "text", text: "a", colour: "red" },
      { type: "text", text: "a", priority: "high" },
      { type: "text", text: "a", data: "b" },
      { type: "text", content: "a" },
      { type: "row", children: [{ type: "text", text: "a", priority: 2 }] },
      { content: "a", data: "b" },
    ];
    for (const message of [...good, ...bad]) {
      const json = JSON.stringify(message);
      const parse = () => parsePayload(new TextEncoder().encode(json));
      assert.equal(accepts(message), good.includes(message), json);
      (good.includes(message) ? assert.doesNotThrow : assert.throws)(parse);
    }
  });

  await test.step("that refuses mistakes", () => {
    const children = [{ type: "text", text: "a", colour: "red" }];
    for (
      const message of [{}, { content: { type: "row", children } }, { content: { type: "qr" } }]
    ) {
      assert(!accepts(message), JSON.stringify(message));
    }
  });

  await test.step("that describes every field of every node", () => {
    const nodes = schema.$defs.content.anyOf[1].oneOf;
    assert.equal(nodes.length, 15);
    for (const { properties } of nodes) {
      for (const [field, { description }] of Object.entries(properties)) {
        assert(description, `${properties.type.const}.${field}`);
      }
    }
  });
});

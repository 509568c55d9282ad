import * as fc from "fast-check";
import assert from "node:assert/strict";
import { render } from "../../../agent/render/render.ts";
import { contentSchema } from "../../../schemas/content.ts";
import { Rejection } from "../../../schemas/problem.ts";
import { column, drawOn, LARGE, row, SIGNS, WIDE } from "./signs.ts";
import { LEAVES, trees } from "./trees.ts";

// SEED and RUNS in the environment make a longer search.
const SEED = Number(Deno.env.get("SEED") ?? 4);
const RUNS = Number(Deno.env.get("RUNS") ?? 400);

Deno.test("render draws any tree that the schema accepts, or rejects it with a reason", async () => {
  const drawnTypes = new Set();
  let [drawn, rejected] = [0, 0];
  const property = fc.asyncProperty(trees(3), fc.constantFrom(...SIGNS), async (tree, sign) => {
    const { data: content, success } = contentSchema.safeParse(JSON.parse(JSON.stringify(tree)));
    fc.pre(success);
    let problems;
    try {
      const { frame, warnings } = await render(content, { ...sign, systemFonts: false });
      assert.equal(frame.pixels.length, sign.width * sign.height);
      assert(frame.pixels.every((ink) => ink < sign.colors.length), "The panel lacks an ink");
      for (const [, type] of JSON.stringify(tree).matchAll(/"type":"(.*?)"/g)) drawnTypes.add(type);
      problems = warnings;
      drawn++;
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      assert.notEqual(error.errors.length, 0);
      problems = error.errors;
      rejected++;
    }
    for (const { path, message } of problems) {
      assert.match(path, /^content/);
      assert.doesNotMatch(message, /^$|NaN|undefined|Infinity/);
    }
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS });
  assert(drawn > RUNS / 2 && rejected > RUNS / 20, `${drawn} drawn, ${rejected} rejected`);
  for (const type of [...Object.keys(LEAVES), "row", "column"]) assert(drawnTypes.has(type), type);
});

Deno.test("render draws content that is just inside each limit", async () => {
  let deep = "end";
  for (let level = 1; level < 32; level++) deep = (level % 2 ? row : column)([deep], { grow: 1 });
  for (const content of [deep, column(Array(1999).fill("a")), "word ".repeat(4000)]) {
    assert((await drawOn(LARGE, content)).frame.pixels.includes(1));
  }
});

Deno.test("render gives the same picture, whatever was drawn before", async () => {
  const content = column(["Room 4", row(["مرحبا", { type: "icon", name: "wifi" }])]);
  const first = await drawOn(WIDE, content);
  for (const sign of SIGNS) await drawOn(sign, "Room for 4");
  assert.deepEqual(await drawOn(WIDE, content), first);
});

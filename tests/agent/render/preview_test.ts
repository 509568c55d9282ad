import assert from "node:assert/strict";
import { preview } from "../../../agent/render/preview.ts";

const FORMAT = { width: 200, height: 100, colors: ["white", "black"] };
const encode = (value) => new TextEncoder().encode(JSON.stringify(value));

Deno.test("A preview fetches only from the given origins, and tells which sources are empty", async () => {
  const paths = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    paths.push(new URL(url).pathname);
    return new Response("7");
  });
  const origin = `http://127.0.0.1:${server.addr.port}`;
  const template = encode({
    data: { a: { url: `${origin}/SECRET` }, b: { topic: "b" } },
    content: "{{ a }}{{ b }}",
  });
  const pagesOf = async (content) => (await preview(encode({ content }), FORMAT)).pages;

  const refused = await preview(template, { ...FORMAT, given: new Map([["b", encode(1)]]) });
  assert.deepEqual([refused.pages, paths], [await pagesOf("1"), []]);
  assert.match(refused.warnings[0].message, /data.allow does not list/);

  const options = { ...FORMAT, allow: [origin], readTopic: () => Promise.resolve(encode(2)) };
  const whole = await preview(template, options);
  assert.deepEqual([whole.pages, whole.warnings, paths], [await pagesOf("72"), [], ["/SECRET"]]);

  await server.shutdown();
  const { warnings } = await preview(template, options);
  assert.deepEqual(warnings.map(({ path }) => path), ["data.a"]);
  assert.doesNotMatch(warnings[0].message, /SECRET/);
  await assert.rejects(
    preview(template, { ...FORMAT, given: new Map([["c", encode(1)]]) }),
    /no topic or url named "c"/,
  );
});

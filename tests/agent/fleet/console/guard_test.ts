import assert from "node:assert/strict";
import { request } from "node:http";
import { checkExposure, isLoopback } from "../../../../agent/fleet/console/guard.ts";
import { startConsole } from "../../../../agent/fleet/console/server.ts";
import { listen, startFixture, UNVOUCHED_LOOPBACK } from "./fixture.ts";

const TOKEN = "correct-horse-battery";
const STORE_ALL = "api/command?scope=group&name=all&action=store";

/** Unlike fetch, this lets a test set Host. The request goes to the console's own address. */
function statusFor(url: string, headers: Record<string, string>, method = "GET") {
  return new Promise((resolve, reject) => {
    request(url, { method, headers, agent: false }, (response) => {
      response.resume().on("end", () => resolve(response.statusCode));
    }).on("error", reject).end();
  });
}

Deno.test("only names that must mean this machine count as loopback", () => {
  for (const name of ["localhost", "LOCALHOST", "127.0.0.1", "127.8.9.1", "::1", "[0::0:1]"]) {
    assert.equal(isLoopback(name), true, name);
  }
  for (const name of ["", "0.0.0.0", "::", "127.example", "localhost.example", "192.0.2.1"]) {
    assert.equal(isLoopback(name), false, name);
  }
});

Deno.test("an address beyond loopback needs a token that a header can carry", () => {
  assert.throws(() => checkExposure("0.0.0.0", undefined), /without a token/);
  assert.throws(() => checkExposure("0.0.0.0", ""), /Cannot use the token/);
  assert.throws(() => checkExposure("127.0.0.1", "grüße"), /expected ASCII/);
  checkExposure("0.0.0.0", TOKEN);
});

Deno.test("the server itself will not listen beyond loopback without a token", async () => {
  await using fixture = await startFixture();
  const options = { fleet: fixture.fleet, hostname: UNVOUCHED_LOOPBACK, port: 0 };
  await assert.rejects(startConsole(options), /without a token/);
});

Deno.test("without a token the console answers only to a loopback Host", async () => {
  await using fixture = await startFixture();
  for (const host of ["localhost", "localhost:9000", "127.0.0.1:1", "[::1]:8080"]) {
    assert.equal(await statusFor(fixture.url, { host }), 200, host);
  }
  for (const host of ["shop.example", "localhost.shop.example", "shop.example@localhost"]) {
    assert.equal(await statusFor(fixture.url, { host }), 403, host);
    assert.equal(await statusFor(`${fixture.url}api/catalog`, { host }), 403, host);
  }
});

Deno.test("a request from another origin or site reaches no sign", async () => {
  await using fixture = await startFixture();
  const commands = await listen(fixture.bus, "placard/group/#");
  const url = fixture.url + STORE_ALL;
  for (const origin of ["http://shop.example", "null", "http://127.0.0.1:1"]) {
    assert.equal(await statusFor(url, { origin }, "POST"), 403, origin);
  }
  assert.equal(await statusFor(url, { "sec-fetch-site": "same-site" }, "POST"), 403);
  assert.equal(await statusFor(url, {}, "GET"), 404);

  const own = { origin: new URL(url).origin };
  assert.equal(await statusFor(url.replace("store", "resume"), own, "POST"), 202);
  assert.equal(JSON.parse((await commands.at(0)).text).action, "resume");
});

Deno.test("with a token every part of the API needs it, under any Host", async () => {
  await using fixture = await startFixture({ token: TOKEN });
  const routes = {
    GET: ["feed", "catalog"],
    POST: ["address", "preview", "send", "clear", "command"],
  };
  for (const [method, paths] of Object.entries(routes)) {
    for (const url of paths.map((path) => `${fixture.url}api/${path}`)) {
      assert.equal(await statusFor(url, {}, method), 401, url);
      assert.equal(await statusFor(url, { authorization: `Bearer ${TOKEN}x` }, method), 401, url);
    }
  }
  const url = fixture.url + STORE_ALL;
  const proxied = { authorization: `Bearer ${TOKEN}`, host: "signs.example" };
  assert.equal(await statusFor(url, { ...proxied, origin: "https://signs.example" }, "POST"), 202);
  assert.equal(await statusFor(url, { ...proxied, origin: "https://shop.example" }, "POST"), 403);
});

import assert from "node:assert/strict";
import { encodePng } from "../../agent/render/png.ts";
import { drawTestCard } from "../../agent/sign/doctor/test_card.ts";
import { createFrame } from "../../drivers/frame.ts";
import { replayTrace } from "../../drivers/sim/mod.ts";
import { scratchFolder } from "../../tools/package/files.ts";
import { calendar, meeting } from "../agent/render/data/ics.ts";
import { assertSameFrame } from "../drivers/support.ts";
import { createAuthority } from "./certificates.ts";
import { buildPackage, everyKindOfContent, expectedPicture, PANEL } from "./package_support.ts";
import { runInRig } from "./rig/mod.ts";
import { refreshMsFor } from "./rig/parameters.ts";

const PASSWORD = "open-sesame-42";
/** From Debian's fonts-noto-core. */
const SYSTEM_FONT = { type: "text", text: "Serif", size: 16, font: "Noto Serif" };
const TEMPLATE = {
  data: {
    air: { topic: "placard/data/air" },
    room: { url: `http://127.0.0.1:8080/room.ics?key=${PASSWORD}` },
    news: { url: "http://127.0.0.1:8080/news.xml" },
  },
  content: "{{ room.current.title }}, {{ news.items.first.title }}, {{ air.t }}",
};
const livePicture = (t: number) =>
  expectedPicture(JSON.stringify({ content: `Works, Open, ${t}` }));

Deno.test("the package runs as a hardened service, with systemd as process 1", async (t) => {
  using out = scratchFolder();
  const deb = await buildPackage("amd64", out.path);
  const message = await everyKindOfContent(SYSTEM_FONT);
  const picture = await expectedPicture(message);
  using authority = await createAuthority();
  const server = await authority.server();
  const files = {
    "message.json": message,
    "template.json": JSON.stringify(TEMPLATE),
    "room.ics": calendar(meeting("Works", "20200101T0900", "20990101T0900")),
    "news.xml": '<rss version="2.0"><channel><item><title>Open</title></item></channel></rss>',
    "live-20.png": encodePng(await livePicture(20)),
    "live-21.png": encodePng(await livePicture(21)),
    "ca.crt": Deno.readFileSync(authority.ca),
    "server.crt": Deno.readFileSync(server.cert),
    "server.key": Deno.readFileSync(server.key),
  };
  const run = await runInRig(
    `DEB=${deb} PASSWORD=${PASSWORD}\n. tests/system/rig_service_guest.sh`,
    { systemd: true, parameters: { refresh_ms: refreshMsFor(PANEL) }, files, seconds: 2400 },
  );
  const statusOf = (name: string) => Number(run.read(`${name}.status`));
  const findingsOf = (name: string) =>
    Object.fromEntries(
      JSON.parse(run.read(name)).findings.map((found: { check: string }) => [found.check, found]),
    );
  const replay = (...names: string[]) => {
    const replayed = replayTrace(PANEL, names.map((name) => run.read(`${name}.trace`)).join(""));
    assert.deepEqual(replayed.violations, []);
    assert.ok(replayed.asleep);
    return replayed;
  };

  await t.step("installing enables the unit and hands the devices to their groups", () => {
    assert.match(run.read("install"), /sudo placard doctor/);
    assert.equal(run.read("enabled"), "enabled\n");
    assert.equal(
      run.read("devices"),
      "/dev/spidev0.0 spi 660\n/dev/gpiochip0 gpio 660\n/dev/i2c-1 i2c 660\n",
    );
  });

  await t.step("systemd rates both units 2.5 or better", () => {
    assert.equal(statusOf("security"), 0, run.read("security"));
    assert.equal(run.read("security").match(/Overall exposure/g)?.length, 2);
  });

  await t.step("with no panel set it says so, as an error, and does not loop", () => {
    assert.equal(statusOf("unset-start"), 1);
    const lines = run.read("unset").split("\n");
    for (const line of ["ActiveState=failed", "ExecMainStatus=2", "NRestarts=0"]) {
      assert.ok(lines.includes(line), run.read("unset"));
    }
    assert.match(run.read("unset"), /StatusText=\/etc\/placard\/placard.toml: panel: Missing/);
    assert.match(run.read("unset-errors"), /^\/etc\/placard\/placard.toml: panel: Missing.*\n$/);
  });

  await t.step(
    "a second panel's unit finds its Inky, and is ready with no password and no broker",
    () => {
      assert.match(run.read("side"), /ActiveState=active/);
      assert.match(run.read("side"), /StatusText=Not connected to the broker. Blank/);
      assert.match(run.read("store"), /The screen is white/);
      assert.deepEqual(run.read("state").trim().split("\n").sort(), [
        "/var/lib/placard/side/state.db",
        "/var/lib/placard/state.db",
      ]);
    },
  );

  await t.step("it runs as its own user, with no capabilities and a system call filter", () => {
    const uid = run.read("uid").trim();
    assert.notEqual(uid, "0");
    assert.match(
      run.read("process"),
      new RegExp(`^Uid:(\t${uid}){4}\nCapEff:\t0+\nNoNewPrivs:\t1\nSeccomp:\t2\n$`),
    );
  });

  await t.step("every kind of content reaches the screen, over TLS with the credential", () => {
    assert.match(run.read("messages-until-doctor"), /"outcome":"shown"/);
    assertSameFrame(replay("shown").glass, picture);
  });

  await t.step("the doctor passes beside the running sign, and leaves it connected", () => {
    assert.equal(statusOf("doctor"), 0, run.read("doctor"));
    const { permissions, lines, panel, broker, service } = findingsOf("doctor");
    assert.match(permissions.detail, /The user placard may/);
    assert.match(lines.detail, /Held by this sign/);
    assert.deepEqual([panel.state, broker.state, service.state], ["ok", "ok", "ok"]);
    assert.doesNotMatch(run.read("messages-until-doctor"), /offline/);
  });

  await t.step("it returns after kill -9, and feeds the watchdog while it is idle", () => {
    assert.match(run.read("journal"), /placard.service: Failed with result 'signal'/);
    assert.match(run.read("after-kill"), /NRestarts=1\n/);
    assert.match(run.read("after-kill"), /Showing "everything"\n/, "with no warning after it");
  });

  await t.step("it returns after a frozen process trips the watchdog", () => {
    assert.match(run.read("journal"), /placard.service: Failed with result 'watchdog'/);
    assert.match(run.read("after-freeze"), /Showing "everything"/);
    assertSameFrame(replay("shown", "restarts").glass, picture);
  });

  await t.step(
    'stopping with on_stop = "white" leaves the screen white and the panel asleep',
    () => {
      assert.match(run.read("stopped"), /Result=success/);
      assertSameFrame(replay("shown", "restarts", "stop").glass, createFrame(PANEL));
    },
  );

  await t.step("root's doctor logs in and draws the card, as the service's user", async () => {
    assert.equal(statusOf("card"), 0, run.read("card"));
    assert.match(findingsOf("card").broker.detail, /accepts the login "door"/);
    const card = await drawTestCard(PANEL, PANEL.colors, "296x128\nrotation 0");
    assertSameFrame(replay("card").glass, card);
    assert.equal(run.read("strangers"), "");
  });

  await t.step("an upgrade restarts the sign, and a purge stops it", () => {
    const [before, after] = run.read("pids").trim().split(" ");
    assert.notEqual(after, before);
    assert.doesNotMatch(run.read("upgrade"), /Set panel/);
    assert.equal(run.read("purged"), "inactive\n");
  });

  await t.step("a template follows a topic, a calendar and a feed", async () => {
    assertSameFrame(replay("live").glass, await livePicture(21));
    const { sources } = JSON.parse(run.read("live-status"));
    assert.doesNotMatch(run.read("journal"), /Cannot save the state/);
    assert.deepEqual(sources.map(({ state }) => state), ["ok", "ok", "ok"]);
  });

  await t.step("the password is in no log or report, and systemd has no complaint", () => {
    for (const name of ["journal", "doctor", "card", "live-status"]) {
      assert.ok(!run.read(name).includes(PASSWORD));
    }
    assert.doesNotMatch(run.read("journal"), /placard@?\.service:\d+:/);
  });
});

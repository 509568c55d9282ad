import assert from "node:assert/strict";
import { join } from "node:path";
import { createLog } from "../../../agent/system/log.ts";
import { ServiceManager, statusLine } from "../../../agent/sign/systemd.ts";
import { PROJECT, scratchFolder } from "../../../tools/package/files.ts";
import { statusOf } from "../fleet/stand_ins.ts";

const isElsewhere = Deno.build.os !== "linux";
const POLLIN = 1;

/** A datagram socket like systemd's. A name that starts with "@" is abstract. */
function listen(name) {
  const libc = Deno.dlopen("libc.so.6", {
    socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
    bind: { parameters: ["i32", "buffer", "u32"], result: "i32" },
    poll: { parameters: ["buffer", "u64", "i32"], result: "i32" },
    read: { parameters: ["i32", "buffer", "usize"], result: "isize" },
    close: { parameters: ["i32"], result: "i32" },
  });
  const { socket, bind, poll, read, close } = libc.symbols;
  const fd = socket(1, 2, 0);
  const address = Uint8Array.of(1, 0, ...new TextEncoder().encode(name.replace(/^@/, "\0")));
  assert.equal(bind(fd, address, address.length), 0);
  const next = (timeoutMs = 60_000) => {
    if (poll(Int32Array.of(fd, POLLIN), 1n, timeoutMs) !== 1) return undefined;
    const bytes = new Uint8Array(8192);
    return new TextDecoder().decode(bytes.subarray(0, Number(read(fd, bytes, 8192n))));
  };
  return {
    next,
    until(pattern) {
      const heard = [];
      do heard.push(next() ?? assert.fail(`No ${pattern} in ${heard}`)); while (
        !pattern.test(heard.at(-1))
      );
      return heard;
    },
    [Symbol.dispose]() {
      close(fd);
      libc.close();
    },
  };
}

function manager(env) {
  const warnings = [];
  return { warnings, systemd: new ServiceManager(createLog((line) => warnings.push(line)), env) };
}

function startSign(folder, env, ...flags) {
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "agent/main.ts", "run", "--state-dir", folder, ...flags],
    cwd: PROJECT,
    env,
    stderr: "null",
  }).spawn();
}

Deno.test("the status line has the broker, the screen and the warnings", () => {
  const line = (status, isConnected) => statusLine({ ...statusOf({}), ...status }, isConnected);
  assert.equal(line({ state: "blank" }, false), "Not connected to the broker. Blank");
  assert.equal(
    line({ state: "showing", showing: { id: "promo" }, warnings: ["The disk is full"] }, true),
    'Connected to the broker. Showing "promo". The disk is full',
  );
  assert.match(line({ state: "fault", fault: "BUSY never rose" }, true), /Fault: BUSY never rose$/);
});

Deno.test("there is a heartbeat only for a watchdog that watches this process", () => {
  const heartbeat = (env) => manager({ NOTIFY_SOCKET: "@unused", ...env }).systemd.heartbeat;
  const watchdog = { WATCHDOG_USEC: "180000000" };
  assert.equal(heartbeat({ ...watchdog, WATCHDOG_PID: `${Deno.pid}` }).everyMs, 30_000);
  assert.equal(heartbeat({ ...watchdog, WATCHDOG_PID: `${Deno.pid + 1}` }), undefined);
  assert.equal(heartbeat({ ...watchdog, NOTIFY_SOCKET: "" }), undefined);
  assert.equal(heartbeat({}), undefined);
});

Deno.test("a status is sent once, and its text cannot add a field", { ignore: isElsewhere }, () => {
  const name = `@placard-test-${crypto.randomUUID()}`;
  using socket = listen(name);
  const { systemd } = manager({ NOTIFY_SOCKET: name });
  const status = { ...statusOf({}), state: "fault", fault: `x\nSTOPPING=1${"€".repeat(5000)}` };
  systemd.report(status, true);
  systemd.report(status, true);
  assert.match(socket.next(), /^STATUS=[^\n]{1,500}$/);
  assert.equal(socket.next(0), undefined);
});

Deno.test("what could not be sent goes with the next message", { ignore: isElsewhere }, () => {
  using folder = scratchFolder();
  const path = join(folder.path, "notify");
  const { systemd, warnings } = manager({ NOTIFY_SOCKET: path, WATCHDOG_USEC: "1000000" });
  systemd.ready();
  systemd.heartbeat.beat();
  assert.equal(warnings.length, 1);
  using socket = listen(path);
  systemd.heartbeat.beat();
  assert.equal(socket.next(), "READY=1\nSTATUS=Starting\nWATCHDOG=1");
});

Deno.test("run is ready with no broker, beats, and stops", { ignore: isElsewhere }, async () => {
  using folder = scratchFolder();
  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const NOTIFY_SOCKET = join(folder.path, "notify");
  using socket = listen(NOTIFY_SOCKET);
  await using sign = startSign(
    folder.path,
    { NOTIFY_SOCKET, WATCHDOG_USEC: "300000" },
    ...["--panel", "waveshare-1in54-v2", "--simulate", join(folder.path, "screen.png")],
    ...["--broker", `mqtt://127.0.0.1:${silent.addr.port}`],
  );
  assert.match(socket.next(), /^READY=1\n/);
  socket.until(/^WATCHDOG=1$/);
  socket.until(/^WATCHDOG=1$/);
  sign.kill("SIGTERM");
  socket.until(/^STOPPING=1$/m);
  socket.until(/^STATUS=Stopped$/m);
  assert.equal((await sign.status).code, 0);
});

Deno.test("run leaves a bad configuration as its status", { ignore: isElsewhere }, async () => {
  using folder = scratchFolder();
  const NOTIFY_SOCKET = join(folder.path, "notify");
  using socket = listen(NOTIFY_SOCKET);
  const sign = startSign(folder.path, { NOTIFY_SOCKET }, "--config", "deploy/placard.toml");
  assert.equal((await sign.status).code, 2);
  assert.match(socket.next(0), /^STATUS=deploy\/placard.toml: panel: Missing/);
});

Deno.test("the two units differ only in what belongs to one sign", () => {
  const settings = (name) =>
    Deno.readTextFileSync(join(PROJECT, "deploy/systemd", name)).split("\n")
      .filter((line) => !line.startsWith("#"));
  const template = settings("placard@.service");
  const differing = settings("placard.service").filter((line, index) => line !== template[index]);
  assert.deepEqual(differing.map((line) => line.split("=")[0]), [
    "Description",
    "SyslogIdentifier",
    "StateDirectory",
    "Environment",
    "LoadCredential",
  ]);
  assert.equal(template.filter((line) => line.includes("%i")).length, differing.length);
});

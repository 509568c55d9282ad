import { join } from "node:path";
import { createAuthority } from "./certificates.ts";
import { folderIn, freePort, LOOPBACK, type Server, startServer } from "./server.ts";

const PROGRAM = "/usr/sbin/nats-server";
const PASSWORDS = { sign: "secret-of-sign", controller: "secret-of-controller" };

const shipped = (name: string): string =>
  Deno.readTextFileSync(new URL(`../../deploy/nats/${name}`, import.meta.url));

/** Starts one node of Debian's NATS on loopback, open to all. */
export async function startNats() {
  await using stack = new AsyncDisposableStack();
  const folder = folderIn(stack, "placard-nats-");
  const port = freePort();
  const file = join(folder, "nats.conf");
  Deno.writeTextFileSync(
    file,
    `server_name: one\nlisten: "${LOOPBACK}:-1"\njetstream { store_dir: "${folder}" }\n` +
      `mqtt { listen: "${LOOPBACK}:${port}" }\n`,
  );
  const server = stack.use(startServer(PROGRAM, { args: ["-c", file] }));
  await server.logged(/Server is ready/);
  const owned = stack.move();
  return {
    url: `mqtt://${LOOPBACK}:${port}`,
    port,
    log: server.log,
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}

/**
 * Starts three nodes from the shipped files, changed only in their paths and addresses. Without
 * `tls`, MQTT is plain.
 */
export async function startNatsCluster({ tls = true } = {}) {
  await using stack = new AsyncDisposableStack();
  const folder = folderIn(stack, "placard-nats-");
  const authority = stack.use(await createAuthority());
  const { cert, key } = await authority.server();
  Deno.copyFileSync(cert, join(folder, "server.crt"));
  Deno.copyFileSync(key, join(folder, "server.key"));
  Deno.copyFileSync(authority.ca, join(folder, "ca.crt"));
  Deno.writeTextFileSync(join(folder, "logins.conf"), shipped("logins.conf"));
  const ports = [1, 2, 3].map(() => ({ mqtt: freePort(), route: freePort() }));
  const env = {
    SIGN_PASSWORD: PASSWORDS.sign,
    CONTROLLER_PASSWORD: PASSWORDS.controller,
    ...Object.fromEntries(
      ports.map(({ route }, index) => [`ROUTE_${index + 1}`, `nats://${LOOPBACK}:${route}`]),
    ),
  };
  const nodes: Server[] = ports.map(({ mqtt, route }, index) => {
    const name = `node-${index + 1}`;
    const config = shipped("placard.conf")
      .replaceAll("/etc/nats/placard", folder)
      .replace("/var/lib/nats", join(folder, name))
      .replace("127.0.0.1:4222", `${LOOPBACK}:-1`)
      .replace("0.0.0.0:8883", `${LOOPBACK}:${mqtt}`)
      .replace("0.0.0.0:6222", `${LOOPBACK}:${route}`)
      .replace(/tls \{[^}]*\}/, (block) => tls ? block : "");
    if (config.includes("0.0.0.0")) throw new Error("Cannot keep NATS on loopback");
    const file = join(folder, `${name}.conf`);
    Deno.writeTextFileSync(file, config);
    return stack.use(
      startServer(PROGRAM, { args: ["-c", file], env: { ...env, NODE_NAME: name } }),
    );
  });
  await Promise.all(nodes.map((node) => node.logged(/new metadata leader|is new JetStream/)));
  const urlOf = (node: number): string =>
    `${tls ? "mqtts" : "mqtt"}://${LOOPBACK}:${ports[node % ports.length]!.mqtt}`;
  const owned = stack.move();
  return {
    nodes,
    /** Returns how to reach one node, and the others after it. */
    login: (username: keyof typeof PASSWORDS, node: number) => ({
      url: urlOf(node),
      fallbackUrls: [urlOf(node + 1), urlOf(node + 2)],
      username,
      password: PASSWORDS[username],
      ...tls && { ca: Deno.readTextFileSync(authority.ca) },
    }),
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}

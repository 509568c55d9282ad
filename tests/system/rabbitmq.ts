import { join } from "node:path";
import { folderIn, freePort, LOOPBACK, startServer } from "./server.ts";

const NODE = "placard@localhost";
const SERVER = Deno.env.get("PLACARD_RABBITMQ") ?? "/usr/lib/rabbitmq/bin/rabbitmq-server";

/** Starts RabbitMQ with its MQTT plugin. It and its own epmd listen on loopback alone. */
export async function startRabbitMq() {
  await using stack = new AsyncDisposableStack();
  const folder = folderIn(stack, "placard-rabbitmq-");
  const [port, epmdPort, nodePort] = [freePort(), freePort(), freePort()];
  const write = (name: string, text: string): string => {
    Deno.writeTextFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const epmd = stack.use(
    startServer("epmd", { args: ["-d", "-address", LOOPBACK, "-port", `${epmdPort}`] }),
  );
  await epmd.logged(/epmd running/);
  const server = stack.use(startServer(SERVER, {
    cwd: folder,
    env: {
      HOME: folder,
      ERL_EPMD_PORT: `${epmdPort}`,
      RABBITMQ_NODENAME: NODE,
      // With this the script becomes the server, and leaves no process behind when it is killed.
      RUNNING_UNDER_SYSTEMD: "true",
      // A node that starts with its name does not try its port on every interface first.
      RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS: `-sname ${NODE} -start_epmd false +S 1 +sbwt none ` +
        `-kernel inet_dist_use_interface {127,0,0,1} inet_dist_listen_min ${nodePort} ` +
        `inet_dist_listen_max ${nodePort}`,
      RABBITMQ_CONF_ENV_FILE: write("env.conf", ""),
      RABBITMQ_CONFIG_FILE: write(
        "rabbitmq.conf",
        `listeners.tcp = none\nmqtt.listeners.tcp.1 = ${LOOPBACK}:${port}\n` +
          "mqtt.tcp_listen_options.nodelay = true\n",
      ),
      RABBITMQ_ENABLED_PLUGINS_FILE: write("plugins", "[rabbitmq_mqtt]."),
      RABBITMQ_MNESIA_BASE: folder,
      RABBITMQ_LOG_BASE: folder,
      RABBITMQ_LOGS: "-",
    },
  }));
  await server.logged(/Server startup complete/);
  const owned = stack.move();
  return {
    url: `mqtt://${LOOPBACK}:${port}`,
    port,
    log: server.log,
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}

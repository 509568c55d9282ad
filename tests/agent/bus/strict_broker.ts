import { once } from "node:events";
import { createServer } from "node:net";
import { createRequire } from "node:module";

// MQTT.js's own codec.
const { generate, parser } = createRequire(import.meta.resolve("mqtt"))("mqtt-packet");

/**
 * A broker of MQTT 5 that keeps and routes nothing. It says `properties` in its CONNACK, answers a
 * little late, and hangs up on any packet that `refuses` picks.
 */
export async function startStrictBroker({ properties = {}, refuses = () => false } = {}) {
  const seen = { connections: 0, packets: [], mostInFlight: 0 };
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (socket) => {
    const options = { protocolVersion: 5 };
    const send = (packet) => socket.writable && socket.write(generate(packet, options));
    let inFlight = 0;
    const reader = parser(options).on("packet", (packet) => {
      const { cmd, messageId } = packet;
      if (!socket.writable) return;
      if (refuses(packet)) return void socket.end();
      seen.packets.push(packet);
      if (cmd === "connect") {
        seen.connections++;
        send({ cmd: "connack", reasonCode: 0, sessionPresent: false, properties });
      } else if (cmd === "subscribe") {
        send({ cmd: "suback", messageId, granted: packet.subscriptions.map(() => 1) });
      } else if (cmd === "unsubscribe") {
        send({ cmd: "unsuback", messageId, granted: packet.unsubscriptions.map(() => 0) });
      } else if (cmd === "publish" && packet.qos > 0) {
        seen.mostInFlight = Math.max(seen.mostInFlight, ++inFlight);
        setTimeout(() => (inFlight--, send({ cmd: "puback", messageId, reasonCode: 0 })), 1);
      }
    });
    sockets.add(socket.on("data", (data) => reader.parse(data)).on("error", () => {}));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `mqtt://127.0.0.1:${server.address().port}`,
    seen,
    async [Symbol.asyncDispose]() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), "close");
    },
  };
}

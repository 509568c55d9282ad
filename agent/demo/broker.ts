import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { Aedes } from "aedes";

const LOOPBACK = "127.0.0.1";

/** A broker inside this process. */
export interface EmbeddedBroker {
  readonly url: string;
  readonly port: number;
  close(): Promise<void>;
}

/** Starts an MQTT 3.1.1 broker on loopback: on `port` if that is free, or else on any. */
export async function startBroker(port = 0): Promise<EmbeddedBroker> {
  const broker = await Aedes.createBroker();
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on("close", () => sockets.delete(socket)));
    broker.handle(readingAll(socket));
  });
  await listen(server, port).catch(() => listen(server, 0));
  const actual = (server.address() as AddressInfo).port;
  return {
    url: `mqtt://${LOOPBACK}:${actual}`,
    port: actual,
    async close(): Promise<void> {
      server.close();
      await new Promise<void>((resolve) => broker.close(resolve));
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** Aedes reads once for each `readable`, and would stall on a large message if that left any. */
export function readingAll(socket: Socket): Socket {
  const read = socket.read.bind(socket);
  socket.read = (size) => read(size ?? (socket.readableLength || undefined));
  return socket;
}

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, LOOPBACK), "listening");
}

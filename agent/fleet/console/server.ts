import { setMaxListeners } from "node:events";
import { isIPv6 } from "node:net";
import { SECOND } from "../../../schemas/time.ts";
import { fileProblem } from "../../system/files.ts";
import type { Fleet } from "../mod.ts";
import { apiRoutes } from "./api.ts";
import { loadAssets } from "./assets.ts";
import { Feed } from "./feed.ts";
import { checkAccess, checkExposure, checkSource, withoutBrackets } from "./guard.ts";
import { HttpError, refusal, secured } from "./http.ts";

export const DEFAULT_HOST = "127.0.0.1";
export const DEFAULT_PORT = 8080;
/** How long a request under way may still take once the console closes. */
const GOODBYE_MS = 2 * SECOND;
const SCREEN_HEADERS = {
  "content-type": "image/png",
  "cache-control": "private, max-age=86400, immutable",
};

/** What to serve, and where. */
export interface ConsoleOptions {
  /** Made with `screens: true`, or the wall has no pictures. The caller closes it. */
  readonly fleet: Fleet;
  /** Default: 127.0.0.1. Any but a loopback address needs a token. */
  readonly hostname?: string | undefined;
  /** Default: 8080. With 0 a free one is picked. */
  readonly port?: number | undefined;
  readonly token?: string | undefined;
  /** The origins from which a preview may fetch live data and images. Default: none. */
  readonly allow?: readonly string[] | undefined;
  /** The folder for receipts. Without one, nothing that the console sends can be undone. */
  readonly receipts?: string | undefined;
}

/** A console that is listening. */
export interface RunningConsole {
  readonly url: string;
  close(): Promise<void>;
}

/** Serves the fleet as a web page. Rejects if it cannot, or must not, listen on the address. */
export async function startConsole(options: ConsoleOptions): Promise<RunningConsole> {
  const { fleet, port = DEFAULT_PORT, token, allow = [], receipts } = options;
  const hostname = withoutBrackets(options.hostname ?? DEFAULT_HOST);
  checkExposure(hostname, token);
  const assets = await loadAssets();
  const feed = new Feed(fleet);
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const routes = apiRoutes({ fleet, feed, signal: closing.signal, allow, receipts });

  const answer = async (request: Request): Promise<Response> => {
    checkSource(request, token);
    const { pathname } = new URL(request.url);
    const isRead = request.method === "GET" || request.method === "HEAD";
    const asset = isRead && assets.get(pathname);
    if (asset) return new Response(asset.text, { headers: { "content-type": asset.type } });
    const screen = isRead && feed.screens.get(pathname);
    if (screen) return new Response(new Uint8Array(screen), { headers: SCREEN_HEADERS });
    const route = routes.get(`${request.method} ${pathname}`);
    if (!route) throw new HttpError(404, "There is nothing at this address");
    checkAccess(request, token);
    return await route(request);
  };

  const host = isIPv6(hostname) ? `[${hostname}]` : hostname;
  const cutting = new AbortController();
  try {
    const server = Deno.serve(
      { hostname, port, signal: cutting.signal, onListen: () => {} },
      (request) => answer(request).catch(refusal).then(secured),
    );
    return {
      url: `http://${host}:${server.addr.port}/`,
      async close(): Promise<void> {
        closing.abort();
        feed.close();
        const deadline = setTimeout(() => cutting.abort(), GOODBYE_MS);
        await server.shutdown();
        clearTimeout(deadline);
      },
    };
  } catch (error) {
    feed.close();
    const isTaken = error instanceof Deno.errors.AddrInUse;
    const cause = isTaken ? "the port is in use" : fileProblem(error);
    throw new Error(`Cannot listen on ${host}:${port}: ${cause}`, { cause: error });
  }
}

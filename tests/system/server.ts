import { withDeadline } from "../../agent/system/deadline.ts";

export const LOOPBACK = "127.0.0.1";
const PATIENCE_MS = 180_000;

/** A server that a test has started. Disposal kills it. */
export interface Server extends AsyncDisposable {
  readonly pid: number;
  log(): string;
  /** Resolves once the log matches. */
  logged(pattern: RegExp): Promise<void>;
  end(signal: Deno.Signal): Promise<void>;
}

/** Returns a loopback port that nothing listens on. */
export function freePort(): number {
  using listener = Deno.listen({ hostname: LOOPBACK, port: 0 });
  return listener.addr.port;
}

/** Starts a program that stays in the foreground. */
export function startServer(program: string, options: Deno.CommandOptions): Server {
  const child = new Deno.Command(program, { ...options, stdout: "piped", stderr: "piped" }).spawn();
  let log = "";
  let hasEnded = false;
  let onNews = Promise.withResolvers<void>();
  const read = async (stream: ReadableStream<BufferSource>): Promise<void> => {
    for await (const text of stream.pipeThrough(new TextDecoderStream())) {
      log += text;
      onNews.resolve();
      onNews = Promise.withResolvers();
    }
  };
  const ended = Promise.all([read(child.stdout), read(child.stderr), child.status]).then(() => {
    hasEnded = true;
    onNews.resolve();
  });
  const logged = async (pattern: RegExp): Promise<void> => {
    while (!pattern.test(log)) {
      if (hasEnded) throw new Error(`${program} ended:\n${log}`);
      await onNews.promise;
    }
  };
  const end = async (signal: Deno.Signal): Promise<void> => {
    try {
      child.kill(signal);
    } catch {
      // It has ended already.
    }
    await withDeadline(ended, PATIENCE_MS, `stop ${program}`);
  };
  return {
    pid: child.pid,
    log: () => log,
    logged: (pattern) => withDeadline(logged(pattern), PATIENCE_MS, `start ${program}`),
    end,
    [Symbol.asyncDispose]: () => end("SIGKILL"),
  };
}

/** Returns a folder that is removed with the stack. */
export function folderIn(stack: AsyncDisposableStack, prefix: string): string {
  const folder = Deno.makeTempDirSync({ prefix });
  stack.defer(() => Deno.removeSync(folder, { recursive: true }));
  return folder;
}

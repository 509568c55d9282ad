// Deno's own file API wants every permission for /dev, /proc and /sys, so they are reached here.
// All numbers and layouts in this folder are the same on amd64 and arm64.

const SYMBOLS = {
  __errno_location: { parameters: [], result: "pointer" },
  strerror: { parameters: ["i32"], result: "pointer" },
  open: { parameters: ["buffer", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  read: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  ioctl: { parameters: ["i32", "u64", "buffer"], result: "i32" },
  poll: { parameters: ["buffer", "u64", "i32"], result: "i32" },
  pollOffThread: {
    name: "poll",
    parameters: ["buffer", "u64", "i32"],
    result: "i32",
    nonblocking: true,
  },
  clock_gettime: { parameters: ["i32", "buffer"], result: "i32" },
  opendir: { parameters: ["buffer"], result: "pointer" },
  readdir: { parameters: ["pointer"], result: "pointer" },
  closedir: { parameters: ["pointer"], result: "i32" },
  // In libc itself from glibc 2.34.
  aio_read: { parameters: ["buffer"], result: "i32", optional: true },
  aio_error: { parameters: ["buffer"], result: "i32", optional: true },
  aio_return: { parameters: ["buffer"], result: "isize", optional: true },
} as const;

/** The error numbers that are told apart. */
export const Errno = {
  EPERM: 1,
  ENOENT: 2,
  EINTR: 4,
  EACCES: 13,
  EBUSY: 16,
  EINVAL: 22,
  ETIMEDOUT: 110,
  EINPROGRESS: 115,
} as const;

const O_RDONLY = 0;
const O_RDWR = 2;
const O_NONBLOCK = 0o4000;
const O_CLOEXEC = 0o2000000;
const DIRENT_NAME_OFFSET = 19;
const CLOCK_MONOTONIC = 1;

type Libc = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

let loaded: { symbols: Libc; errno: Int32Array } | undefined;

function load(): { symbols: Libc; errno: Int32Array } {
  if (loaded) return loaded;
  const { symbols } = Deno.dlopen("libc.so.6", SYMBOLS);
  // A view of this thread's errno, which can be read with no call in between to disturb it.
  const errno = Deno.UnsafePointerView.getArrayBuffer(symbols.__errno_location()!, 4);
  return loaded = { symbols, errno: new Int32Array(errno) };
}

/** The C library, loaded on first use. */
export function libc(): Libc {
  return load().symbols;
}

/** A call to the kernel failed. */
export class SystemError extends Error {
  override name = "SystemError";
  readonly errno: number;

  constructor(action: string, errno: number) {
    super(`Cannot ${action}: ${fromCString(libc().strerror(errno))} (errno ${errno})`);
    this.errno = errno;
  }

  /** Whether permission was denied. */
  get isDenial(): boolean {
    return this.errno === Errno.EACCES || this.errno === Errno.EPERM;
  }
}

/**
 * Makes a C call that fails with -1 or null, again if a signal interrupts it. Not for a
 * `nonblocking` call, whose errno belongs to another thread.
 */
export function check<T>(action: string, call: () => T): NonNullable<T> {
  const { errno } = load();
  while (true) {
    const result = call();
    const code = errno[0]!;
    if (result !== -1 && result !== -1n && result !== null) return result!;
    if (code !== Errno.EINTR) throw new SystemError(action, code);
  }
}

/** Encodes text for C. */
export function toCString(text: string): Uint8Array<ArrayBuffer> {
  if (text.includes("\0")) throw new TypeError(`${JSON.stringify(text)} holds a NUL character`);
  return new TextEncoder().encode(`${text}\0`);
}

/** Decodes text from C, where null is empty. */
export function fromCString(pointer: Deno.PointerValue): string {
  return pointer ? Deno.UnsafePointerView.getCString(pointer) : "";
}

/** The address of a buffer, for a field of a C struct. The caller keeps the buffer alive. */
export function addressOf(bytes: Uint8Array): bigint {
  return Deno.UnsafePointer.value(Deno.UnsafePointer.of(bytes as Uint8Array<ArrayBuffer>));
}

/** The time in nanoseconds, on the clock that the kernel stamps GPIO edges with. */
export function kernelTime(): bigint {
  const time = new BigUint64Array(2);
  check("read the clock", () => libc().clock_gettime(CLOCK_MONOTONIC, time));
  return time[0]! * 1_000_000_000n + time[1]!;
}

/** Opens a file and returns its descriptor. It never waits, not even for a pipe's writer. */
export function openFile(path: string, access: "read" | "read-write"): number {
  const name = toCString(path);
  const flags = (access === "read" ? O_RDONLY : O_RDWR) | O_NONBLOCK | O_CLOEXEC;
  return check(`open "${path}"`, () => libc().open(name, flags));
}

/** The names in a directory. */
export function listDirectory(path: string): string[] {
  const { opendir, readdir, closedir } = libc();
  const name = toCString(path);
  const directory = check(`list "${path}"`, () => opendir(name));
  try {
    const names: string[] = [];
    for (let entry = readdir(directory); entry; entry = readdir(directory)) {
      names.push(Deno.UnsafePointerView.getCString(entry, DIRENT_NAME_OFFSET));
    }
    return names;
  } finally {
    closedir(directory);
  }
}

import assert from "node:assert/strict";
import { lockFolder } from "../../../../agent/sign/store/lock.ts";
import { scratchFolder } from "../../../../tools/package/files.ts";

function descriptorOf(path) {
  const leadsThere = ({ name }) => {
    try {
      return Deno.readLinkSync(`/proc/self/fd/${name}`) === Deno.realPathSync(path);
    } catch {
      return false; // It has been closed since the listing.
    }
  };
  return Number([...Deno.readDirSync("/proc/self/fd")].find(leadsThere).name);
}

Deno.test({
  name: "A released folder is free, though a child that is starting still has its descriptor",
  ignore: Deno.build.os !== "linux",
  fn() {
    const call = { parameters: ["i32"], result: "i32" };
    const libc = Deno.dlopen("libc.so.6", { dup: call, close: call });
    using folder = scratchFolder();
    const first = lockFolder(folder.path, "first", "it");
    const copy = libc.symbols.dup(descriptorOf(folder.path));
    try {
      first[Symbol.dispose]();
      using _second = lockFolder(folder.path, "second", "it");
      assert.throws(() => lockFolder(folder.path, "third", "it"), /in use by the sign "second"/);
    } finally {
      libc.symbols.close(copy);
      libc.close();
    }
  },
});

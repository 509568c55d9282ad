// Runs inside the rig, for rig_drivers_test.ts: uses the drivers, and notes what happens in
// $OUT/report.json and in traces. It may not touch /dev, /proc or /sys through Deno, as the
// service may not.
import { readKernelFileAsync } from "../../drivers/linux/kernel_file.ts";
import { listDirectory } from "../../drivers/linux/libc.ts";
import { detectInky, findChip, loadGpiod } from "../../drivers/linux/mod.ts";
import { findPanel, openLinuxPort, type Wiring } from "../../drivers/mod.ts";
import { noiseFrame, SOME_PANELS } from "../drivers/support.ts";
import { tryBoards } from "./rig_boards_guest.ts";
import { note, report, withDisplay } from "./rig_drivers_report.ts";
import { HAT, readRig, shell } from "./rig/guest.ts";

const NOBODY = 65534;
const V2 = findPanel("waveshare-1in54-v2")!;

const open = (wiring: Partial<Wiring> = {}) =>
  openLinuxPort(V2, { ...HAT, ...wiring }, "placard:second").close();
const countDescriptors = () => listDirectory("/proc/self/fd").length;

// This script moves system libraries, so it stops here anywhere but in the rig.
readRig("label");

shell("mkdir /hidden; mv /usr/lib/*/libgpiod.so* /hidden");
await note("missing library", open);
shell("mv /hidden/* /usr/lib/x86_64-linux-gnu");

await note("libgpiod", () => loadGpiod().version);
await note("bufsiz", () => readKernelFileAsync("/sys/module/spidev/parameters/bufsiz"));
await note("chip", () => {
  const chip = findChip(loadGpiod());
  const { path, label } = chip;
  chip.close();
  for (const gpio_chip of [path, path.replace("/dev/", ""), label]) open({ gpio_chip });
  return { path, label };
});
shell("save_trace opening");

for (const spi_mode of ["4-wire", "3-wire"] as const) {
  shell(`set_rig nine_bit ${Number(spi_mode === "3-wire")}; set_rig celsius -7`);
  for (const panel of SOME_PANELS) {
    await withDisplay(panel, { spi_mode }, async (display) => {
      await display.probe();
      for (const [seed, kind] of panel.refreshes.entries()) {
        const previous = seed > 0 ? noiseFrame(panel, seed - 1) : undefined;
        await display.refresh(noiseFrame(panel, seed), { kind, previous });
      }
    });
    shell(`save_trace ${panel.id}-${spi_mode}`);
  }
  for (const panel of SOME_PANELS.filter(({ readable }) => readable)) {
    const name = `temperature-${panel.id}-${spi_mode}`;
    const wiring = { spi_mode, read_back: true };
    await note(name, () => withDisplay(panel, wiring, (display) => display.readTemperature()));
    shell(`save_trace ${name}`);
  }
}
await note("no DC or PWR line", () =>
  withDisplay(
    V2,
    { spi_mode: "3-wire", dc: 24, power: false },
    (display) => display.refresh(noiseFrame(V2, 0), { kind: "full" }),
  ));
shell("set_rig nine_bit 0; save_trace bare");

const descriptorsBefore = countDescriptors();

await withDisplay(V2, {}, async (display) => {
  const refresh = () => display.refresh(noiseFrame(V2, 0), { kind: "full" });
  for (const fault of ["stuck", "unplugged"]) {
    shell(`set_rig ${fault} 1`);
    await note(fault, refresh);
    shell(`set_rig ${fault} 0`);
  }
  await note("line in use", open);
  await note("after faults", refresh);
});
shell("save_trace faults");

await note("OTP", async () => {
  const port = openLinuxPort(V2, HAT, "placard:first");
  await port.write(0x2a, new Uint8Array()).finally(() => port.close());
});
await note("closed port", () => {
  const port = openLinuxPort(V2, HAT, "placard:first");
  port.close();
  port.close();
  port.pulseReset(2);
});
await note("missing device", () => open({ spi: "/dev/spidev9.9" }));
await note("not spidev", () => open({ spi: "/dev/null" }));
await note("missing chip", () => open({ gpio_chip: "gpiochip99" }));
await note("unknown label", () => open({ gpio_chip: "no-such-label" }));
await note("unknown chip of a pin", () => open({ dc: "gpio9:1" }));
await note("no such line", () => open({ reset: 54 }));

const { seteuid } = Deno.dlopen("libc.so.6", { seteuid: { parameters: ["u32"], result: "i32" } })
  .symbols;
for (const device of ["gpio", "spi"]) {
  seteuid(NOBODY);
  await note(`denied ${device}`, open);
  seteuid(0);
  shell("chmod 666 /dev/gpiochip*");
}
seteuid(NOBODY);
await note("denied i2c", () => detectInky({}));
seteuid(0);
shell("save_trace refusals");

await tryBoards();
for (let round = 0; round < 20; round++) open();
for (let round = 0; round < 5; round++) await withDisplay(V2, {}, (display) => display.probe());
report["leaked descriptors"] = { value: countDescriptors() - descriptorsBefore };

Deno.writeTextFileSync("/mnt/report.json", JSON.stringify(report));

import assert from "node:assert/strict";
import { inkyBoard, WAVESHARE_HAT } from "../../../drivers/board.ts";
import { SystemError } from "../../../drivers/linux/libc.ts";
import { requestInput } from "../../../drivers/linux/lines.ts";
import { Chips, locateLines } from "../../../drivers/linux/mod.ts";
import { chooseSpiHz, type Wiring } from "../../../drivers/linux/wiring.ts";
import { findPanel } from "../../../drivers/mod.ts";

const V1 = findPanel("waveshare-1in54-v1")!;
const INKY = inkyBoard(488_000, { variants: [], color: 1 });
const WIRING: Wiring = {
  spi: "/dev/spidev0.0",
  spi_mode: "4-wire",
  read_back: false,
  gpio_chip: "gpiochip0",
};

/** Lists where the lines are found, as "role chip:line". */
function locate(wiring: Partial<Wiring>, board = WAVESHARE_HAT, holders = {}) {
  const openChip = (path) => ({ path, lineCount: 54, holderOf: (at) => holders[at], close() {} });
  using chips = new Chips({ version: "", openChip });
  return locateLines(chips, { ...WIRING, ...wiring }, board)
    .map(({ role, chip, line }) => `${role} ${chip.path.at(-1)}:${line}`).join(", ");
}

Deno.test("the clock is the board's, and never above the panel's limit", () => {
  assert.equal(chooseSpiHz(findPanel("waveshare-1in54-v2")!, WIRING), 10_000_000);
  assert.equal(chooseSpiHz(V1, WIRING), 4_000_000);
  assert.equal(chooseSpiHz({ ...V1, board: INKY }, WIRING), 488_000);
  assert.equal(chooseSpiHz(V1, { ...WIRING, spi_hz: 500_000 }), 500_000);
  assert.throws(() => chooseSpiHz(V1, { ...WIRING, spi_hz: 4_000_001 }), /1 to 4000000/);
});

Deno.test("the pins that are left out are those of the panel's board", () => {
  assert.equal(locate({}), "reset 0:17, dc 0:25, busy 0:24, power 0:18");
  assert.equal(locate({}, INKY), "reset 0:27, dc 0:22, busy 0:17, chip_select 0:8");
  assert.equal(locate({ reset: 0, power: false }), "reset 0:0, dc 0:25, busy 0:24");
});

Deno.test("each pin may lie on a chip of its own, by name, number or path", () => {
  assert.equal(
    locate({ reset: "gpiochip1:3", dc: "2:3", busy: "/dev/gpiochip4:3", power: 3 }),
    "reset 1:3, dc 2:3, busy 4:3, power 0:3",
  );
  assert.throws(() => locate({ reset: "gpiochip1" }), /wiring.reset is neither/);
});

Deno.test("no line has two roles, however its chip is named", () => {
  assert.throws(() => locate({ power: 25 }), /wiring.dc and wiring.power are both GPIO 25/);
  assert.throws(() => locate({ reset: "/dev/gpiochip0:24" }), /wiring.reset and wiring.busy/);
});

Deno.test("in 3-wire mode DC is held too, unless its line has another role", () => {
  assert.match(locate({ spi_mode: "3-wire" }), /dc 0:25/);
  assert.equal(locate({ spi_mode: "3-wire", power: 25 }), "reset 0:17, busy 0:24, power 0:25");
  assert.equal(locate({ spi_mode: "3-wire", busy: 25 }), "reset 0:17, busy 0:25, power 0:18");
});

Deno.test("chip select is left to the SPI driver, if that moves it for this device", () => {
  const isHeld = (holder, wiring = {}) => locate(wiring, INKY, { 8: holder }).includes("chip_sel");
  assert.equal(isHeld("spi0 CS0"), false);
  assert.equal(isHeld("spi-bcm2835"), false);
  assert.equal(isHeld("spi0 CS0", { spi: "/dev/spidev0.1" }), true);
  assert.equal(isHeld("lg"), true);
  assert.equal(isHeld(undefined, { chip_select: false }), false);
});

Deno.test(
  "an input gets all that its chip and kernel have",
  { ignore: Deno.build.os !== "linux" },
  () => {
    const granted = (isRefused) => {
      const requestOn = (_line, options) => {
        if (isRefused(options)) throw new SystemError("request GPIO 1", 6);
        return options;
      };
      return requestInput({ chip: { requestInput: requestOn }, line: 1 }, "low", "test");
    };
    assert.deepEqual(granted(() => false), { bias: "low", edges: true });
    assert.deepEqual(granted(({ edges }) => edges), { bias: "low", edges: false });
    assert.deepEqual(granted(({ bias }) => bias), { bias: undefined, edges: true });
    assert.deepEqual(granted(({ bias, edges }) => bias || edges), {
      bias: undefined,
      edges: false,
    });
    assert.throws(() => granted(() => true), /Cannot request GPIO 1/);
  },
);

import assert from "node:assert/strict";
import { inkyBoard, slowInkyBoard, WAVESHARE_HAT } from "../../../drivers/board.ts";
import { withChipSelect } from "../../../drivers/linux/chip_select.ts";
import { LinuxPort } from "../../../drivers/linux/linux_port.ts";
import { findPanel } from "../../../drivers/mod.ts";

const V2 = findPanel("waveshare-1in54-v2")!;
const EEPROM = { variants: [], color: 1 };

/** A port whose pins write down their changes. `[` and `]` are chip select's fall and rise. */
function notingPort(board, { hasPower = board.pins.power !== false } = {}) {
  const events: string[] = [];
  function pin(low, high, level) {
    return {
      set(to) {
        if (to !== level) events.push(to ? high : low);
        level = to;
      },
    };
  }
  const spi = {
    maxTransfer: 2,
    send(bytes) {
      if (bytes[0] === 0xee) throw new Error("No transfer");
      events.push(bytes.toHex());
    },
  };
  const port = new LinuxPort({ ...V2, board }, {
    spi: withChipSelect(spi, pin("[", "]", true)),
    busy: { forget() {} },
    reset: pin("RST0", "RST1", true),
    dc: pin("DC0", "DC1", false),
    power: hasPower ? pin("PWR0", "PWR1", true) : undefined,
  });
  return { port, take: () => events.splice(0).join(" ") };
}

Deno.test("chip select frames a command and its data as the board's maker does", async () => {
  for (
    const [board, expected] of [
      [V2.board, "[ 01 ] DC1 [ 0a0b ] [ 0c ]"],
      [WAVESHARE_HAT, "[ 01 ] DC1 [ 0a ] [ 0b ] [ 0c ]"],
      [inkyBoard(1, EEPROM), "[ 01 ] DC1 [ 0a0b 0c ]"],
      [slowInkyBoard(EEPROM), "[ 01 DC1 0a0b 0c ]"],
    ]
  ) {
    const { port, take } = notingPort(board);
    await port.write(0x01, Uint8Array.of(10, 11, 12));
    assert.equal(take(), expected);
    await port.write(0x12, new Uint8Array());
    assert.equal(take(), "DC0 [ 12 ]");
  }
});

Deno.test("a transfer that fails leaves chip select high", async () => {
  const { port, take } = notingPort(slowInkyBoard(EEPROM));
  await assert.rejects(port.write(0x01, Uint8Array.of(0xee, 0, 0)), /No transfer/);
  assert.equal(take(), "[ 01 DC1 ]");
});

Deno.test("switching off leaves no pin high on a Waveshare board, and an Inky asleep", async () => {
  async function cycle(...options) {
    const { port, take } = notingPort(...options);
    await port.write(0x10, Uint8Array.of(1));
    take();
    port.setPower(false);
    port.setPower(true);
    return take();
  }
  assert.equal(await cycle(WAVESHARE_HAT), "DC0 RST0 PWR0 RST1 PWR1");
  assert.equal(await cycle(WAVESHARE_HAT, { hasPower: false }), "DC0 RST0 RST1");
  assert.equal(await cycle(inkyBoard(1, EEPROM)), "");
});

Deno.test("a short reset is over when the call returns, and a long one does not block", async () => {
  const { port, take } = notingPort(WAVESHARE_HAT);
  port.pulseReset(2);
  assert.equal(take(), "RST0 RST1");
  const pulse = port.pulseReset(30);
  assert.equal(take(), "RST0");
  await pulse;
  assert.equal(take(), "RST1");
});
